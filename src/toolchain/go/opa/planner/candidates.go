package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// eachCandidate plans the branches of a rule that belongs to a partial.
//
// There the interpreter does not go on to `else` when a body fails. It runs one branch only: the first that
// its rule index does not rule out.
func (b *builder) eachCandidate(rule *ast.Rule, plan func(branch *ast.Rule)) {
	if rule.Else == nil {
		plan(rule)
		return
	}
	chosen := b.undefinedLocal()
	for _, branch := range branchesOf(rule) {
		b.attempt(func() {
			b.at = branch.Head.Location
			b.emit(&ir.IsUndefinedStmt{Source: chosen})
			b.requireAdmission(b.admissionOf(branch))
			b.raiseFlag(chosen)
			plan(branch)
		})
	}
}

// doubtful keeps the tests by which the index can rule out a body that would hold. The body repeats all others.
//
// These are its memberships, its reading of a backslash in glob.match, and its tests of the collection in
// `x in input.list`: from there on it takes x for the list itself.
func (a *admission) doubtful(body ast.Body) *admission {
	lists, hasGlob := listsSearchedIn(body)
	isSound := func(test *indexTest) bool {
		position := slices.IndexFunc(test.ref, func(key *ast.Term) bool { return slices.ContainsFunc(lists, key.Equal) })
		onlyFindsList := test.acceptsAll() && position == len(test.ref)-1
		return (position < 0 || onlyFindsList) && !(hasGlob && len(test.arrays) > 0)
	}
	kept := &admission{memberships: a.memberships}
	for _, path := range a.paths {
		kept.paths = append(kept.paths, slices.DeleteFunc(slices.Clone(path), isSound))
	}
	return kept
}

// listsSearchedIn gives the last key of each reference in which a body looks for a variable's value.
func listsSearchedIn(body ast.Body) (lists []*ast.Term, hasGlob bool) {
	lastKeys := map[ast.Var]*ast.Term{}
	lastKeyOf := func(term *ast.Term) *ast.Term {
		switch value := term.Value.(type) {
		case ast.Ref:
			return value[len(value)-1]
		case ast.Var:
			return lastKeys[value]
		}
		return nil
	}
	ast.WalkExprs(body, func(expr *ast.Expr) bool {
		switch operator, operands := expr.Operator(), expr.Operands(); {
		case expr.IsEquality():
			for i, side := range operands {
				if variable, ok := side.Value.(ast.Var); ok && lastKeys[variable] == nil {
					lastKeys[variable] = lastKeyOf(operands[1-i])
				}
			}
		case operator.Equal(ast.Interned.Refs.Member) && isVariable(operands[0]) && lastKeyOf(operands[1]) != nil:
			lists = append(lists, lastKeyOf(operands[1]))
		case operator.Equal(ast.Interned.Refs.GlobMatch):
			hasGlob = true
		}
		return false
	})
	return lists, hasGlob
}
