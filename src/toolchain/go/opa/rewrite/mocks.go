package rewrite

import "github.com/open-policy-agent/opa/v1/ast"

// arrangeMocks mends two faults in how the planner replaces functions.
//
// It takes the nth replacement of input or data to be the nth `with`, so those must come first.
// And for a variable it gives every rule another parameter, which dynamic lookups do not pass and
// remembered results do not heed, so the variable's value travels in data.
func (s *Syntax) arrangeMocks(expr *ast.Expr) {
	var documents, stores, functions []*ast.With
	for _, with := range expr.With {
		target := with.Target.Value.(ast.Ref)
		if ast.BuiltinMap[target.String()] == nil && s.compiler.GetArity(target) <= 0 {
			documents = append(documents, with)
			continue
		}
		functions = append(functions, with)
		if _, variable := with.Value.Value.(ast.Var); variable {
			stored := ast.RefTerm(ast.DefaultRootDocument, ast.StringTerm(s.variable().String()))
			stores = append(stores, &ast.With{Target: stored, Value: with.Value})
			with.Value = stored
		}
	}
	expr.With = append(append(documents, stores...), functions...)
}
