package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// A body binds a variable by a loop over keys, or by a call. When the variable is given, that loop is a lookup and that
// call has its output, which can differ: 22 finds the stored key "22", 1e0 no item, and another output reaches `else`.

// changesWhenGiven says whether a body can hold for a given value of some variable that it would never bind.
func (p *planner) changesWhenGiven(variables ast.VarSet, body ast.Body) bool {
	return findBinding(variables, body, func(ref ast.Ref) bool {
		if !ref[0].Equal(ast.DefaultRootDocument) {
			return false
		}
		group := p.graph.groupAt(ref.GroundPrefix())
		return group == nil || p.answersByKey(group)
	})
}

// answersByKey says whether a partial can have a key when asked for it that the whole lacks, or a function such an output.
func (p *planner) answersByKey(group *ast.TreeNode) bool {
	if _, known := p.byKey[group]; !known {
		// A group that uses itself adds nothing to its own answer.
		p.byKey[group] = false
		p.byKey[group] = slices.ContainsFunc(rulesOf(group), func(rule *ast.Rule) bool {
			if holdsFunction(group) {
				output := rule.Head.Value.Vars().Diff(rule.Head.Args.Vars())
				return rule.Default || rule.Else != nil || p.changesWhenGiven(output, rule.Body)
			}
			given := rule.Head.Ref()[1:]
			if addsMember(rule) {
				given = given.Append(rule.Head.Key)
			}
			return p.changesWhenGiven(ast.ArrayTerm(given...).Vars(), rule.Body)
		})
	}
	return p.byKey[group]
}

// findBinding looks for a reference whose keys first bind one of some variables, or a function whose output does.
func findBinding(variables ast.VarSet, body ast.Body, accepts func(ast.Ref) bool) (found bool) {
	binds := func(term *ast.Term) bool {
		return !isReference(term) && !term.IsGround() && len(term.Vars().Intersect(variables)) > 0
	}
	for _, expr := range body {
		if len(variables) == 0 {
			break
		}
		if operands := expr.Operands(); len(operands) > 0 && expr.Operator().HasPrefix(ast.DefaultRootRef) {
			found = found || binds(operands[len(operands)-1]) && accepts(expr.Operator())
		}
		ast.WalkRefs(expr, func(ref ast.Ref) bool {
			found = found || slices.ContainsFunc(ref[1:], binds) && accepts(ref)
			return found
		})
		variables = variables.Diff(expr.Vars(ast.VarVisitorParams{}))
	}
	return found
}
