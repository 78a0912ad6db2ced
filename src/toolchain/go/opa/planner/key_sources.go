package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// takesKeysFrom says whether a body gets the values of some variable by a loop over the keys of some kind of reference.
// When the variable is given, that loop is a lookup, which can differ: 22 finds the stored key "22", and 1e0 no item.
func takesKeysFrom(isSource func(ast.Ref) bool, variables ast.VarSet, body ast.Body) (found bool) {
	for _, expr := range body {
		ast.WalkRefs(expr, func(ref ast.Ref) bool {
			found = found || isSource(ref) && slices.ContainsFunc(ref[1:], func(key *ast.Term) bool {
				variable, ok := key.Value.(ast.Var)
				return ok && variables.Contains(variable)
			})
			return found
		})
		variables = variables.Diff(expr.Vars(ast.VarVisitorParams{}))
	}
	return found
}

func (p *planner) mayReachStoredData(ref ast.Ref) bool {
	return ref[0].Equal(ast.DefaultRootDocument) && p.graph.groupAt(ref.GroundPrefix()) == nil
}
