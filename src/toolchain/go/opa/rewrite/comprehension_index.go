package rewrite

import (
	"strconv"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
	"github.com/open-policy-agent/opa/v1/types"
)

var (
	// (site): holds until the site's groups have been made.
	ungrouped = &ast.Builtin{Name: "policycheck_is_uncached", Decl: types.NewFunction(types.Args(types.A), types.A)}
	// (site, [[key, member], ...], key, an empty array or set): the members with that key.
	group = &ast.Builtin{Name: "policycheck_group", Decl: types.NewFunction(types.Args(types.A, types.A, types.A, types.A), types.A)}

	// Declarations are what the planner must know beside OPA's built-ins.
	Declarations = map[string]*ast.Builtin{ungrouped.Name: ungrouped, group.Name: group}
)

// OPA also indexes on variables of other scopes, and with other outer variables left free, since its
// interpreter can make up for both. Here the keys must be all that the comprehension takes from outside.
func (s *Syntax) comprehensionIndex(expr *ast.Expr, scope ast.VarSet) *ast.ComprehensionIndex {
	if expr.IsEquality() {
		for _, operand := range expr.Operands() {
			index := s.compiler.ComprehensionIndex(operand)
			if index != nil && ast.ArrayTerm(index.Keys...).Vars().Equal(scope.Intersect(operand.Vars())) {
				return index
			}
		}
	}
	return nil
}

// indexed does what OPA's interpreter does for `x = [member | ...key...]`: it runs the body once with the
// key unbound, groups the members by key, and from then on looks the key up.
func (s *Syntax) indexed(expr *ast.Expr, index *ast.ComprehensionIndex) ast.Body {
	target := expr.Operand(0)
	if target == index.Term {
		target = expr.Operand(1)
	}
	free := map[ast.Var]ast.Value{}
	freeKeys := make([]*ast.Term, len(index.Keys))
	for i, key := range index.Keys {
		freeKeys[i] = s.variable()
		free[key.Value.(ast.Var)] = freeKeys[i].Value
	}
	unbound, _ := ast.TransformVars(index.Term.Copy().Value, func(variable ast.Var) (ast.Value, error) {
		if replacement, ok := free[variable]; ok {
			return replacement, nil
		}
		return variable, nil
	})

	var member *ast.Term
	var body, after ast.Body
	empty, found := ast.ArrayTerm(), target
	switch comprehension := unbound.(type) {
	case *ast.ArrayComprehension:
		member, body = comprehension.Term, comprehension.Body
	case *ast.SetComprehension:
		member, body, empty = comprehension.Term, comprehension.Body, ast.SetTerm()
	case *ast.ObjectComprehension:
		// Built from its entries, so that only the object asked for can raise a key conflict.
		member, body, found = ast.ArrayTerm(comprehension.Key, comprehension.Value), comprehension.Body, s.variable()
		key, value := s.variable(), s.variable()
		entry := ast.Equality.Expr(ast.RefTerm(found, s.variable()), ast.ArrayTerm(key, value))
		object := ast.ObjectComprehensionTerm(key, value, ast.Body{entry.SetLocation(expr.Location)})
		after = ast.Body{ast.Equality.Expr(target, object.SetLocation(index.Term.Location))}
	}

	pairs := s.variable()
	site := ast.StringTerm("site " + strconv.Itoa(s.variables))
	everyPair := ast.ArrayComprehensionTerm(
		ast.ArrayTerm(ast.ArrayTerm(freeKeys...), member),
		append(ast.Body{ungrouped.Expr(site)}, body...),
	)
	rewritten := append(ast.Body{
		ast.Equality.Expr(pairs, everyPair.SetLocation(index.Term.Location)),
		group.Expr(site, pairs, ast.ArrayTerm(index.Keys...), empty, found),
	}, after...)
	for _, generated := range rewritten {
		generated.Location = expr.Location
	}
	return rewritten
}

// A rule is planned again under `with`, and each copy needs groups of its own.
func (p *program) giveGroupsCells(function *ir.Func) {
	cells := map[ir.Operand]ir.Operand{}
	eachStatement(function.Blocks, func(statement ir.Stmt) {
		if call, ok := statement.(*ir.CallStmt); ok && Declarations[call.Func] != nil {
			if _, made := cells[call.Args[0]]; !made {
				cells[call.Args[0]] = p.cell()
			}
			call.Args[0] = cells[call.Args[0]]
			p.uses(call.Func, len(call.Args))
		}
	})
}
