package planner

import (
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// origin is where the interpreter's rule index knows a variable's value to come from.
type origin struct {
	term *ast.Term
	// Set when the value is any member of the term, and not the term itself.
	isMember bool
}

// requireMemberships makes the one test of the interpreter's rule index that can rule out a body that would hold.
//
// The expression data.ports[input.port] finds the stored key "22" for the number 22. But unless a rule stops
// at its first solution, the index first looks for the key exactly as it is, and skips the body if that is missing.
func (b *builder) requireMemberships(rule *ast.Rule) {
	origins := map[ast.Var]origin{}
	for _, arg := range rule.Head.Args {
		if variable, ok := arg.Value.(ast.Var); ok {
			origins[variable] = origin{term: arg}
		}
	}
	for _, expr := range rule.Body {
		term, standsAlone := expr.Terms.(*ast.Term)
		switch {
		case expr.Negated || len(expr.With) > 0:
		case expr.IsEquality():
			b.noteOrigin(origins, expr.Operand(0), expr.Operand(1))
			b.noteOrigin(origins, expr.Operand(1), expr.Operand(0))
		case standsAlone:
			ref, _ := term.Value.(ast.Ref)
			if len(ref) < 2 || !ref[0].Equal(ast.DefaultRootDocument) || !b.isIndexable(ref[:len(ref)-1]) {
				continue
			}
			if key, ok := ref[len(ref)-1].Value.(ast.Var); ok && origins[key].term != nil {
				b.requireExactKey(ref[:len(ref)-1], origins[key])
			}
		}
	}
}

func (b *builder) noteOrigin(origins map[ast.Var]origin, target, source *ast.Term) {
	variable, ok := target.Value.(ast.Var)
	if !ok || origins[variable].term != nil {
		return
	}
	switch value := source.Value.(type) {
	case ast.Var:
		origins[variable] = origins[value]
	case ast.Ref:
		if head := origins[value[0].Value.(ast.Var)]; head.term != nil && !head.isMember && !isVariable(head.term) {
			value = head.term.Value.(ast.Ref).Concat(value[1:])
		}
		if last := len(value) - 1; b.isIndexable(value) {
			origins[variable] = origin{term: ast.NewTerm(value)}
		} else if last > 0 && isVariable(value[last]) && b.isIndexable(value[:last]) {
			origins[variable] = origin{term: ast.NewTerm(value[:last]), isMember: true}
		}
	}
}

// isIndexable says whether a reference has constant keys, and leads into the input or into data without rules.
func (b *builder) isIndexable(ref ast.Ref) bool {
	hasRules := b.graph.groupAt(ref) != nil || b.compiler.RuleTree.Find(ref) != nil
	return ast.RootDocumentNames.Contains(ref[0]) && ref.IsGround() && !hasRules
}

func (b *builder) requireExactKey(collection ast.Ref, key origin) {
	b.negation(func() {
		object := b.reference(collection)
		b.emit(&ir.IsObjectStmt{Source: object})
		b.negation(func() {
			value := b.value(key.term)
			if key.isMember {
				_, value = b.loop(value)
			}
			b.member(object, value)
		})
	})
}

// The interpreter does not index a body that prints, so that the output is always seen.
func turnsIndexOff(expr *ast.Expr) (found bool) {
	ast.WalkExprs(expr, func(expr *ast.Expr) bool {
		operator := expr.Operator()
		found = found || operator.Equal(ast.InternalPrint.Ref()) || operator.Equal(ast.InternalTestCase.Ref())
		return found
	})
	return found
}
