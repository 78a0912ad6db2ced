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
		if b.doubtsAbout(branch) != nil {
			// A branch that is ruled out gives nothing, but makes its remark if it holds.
			b.attempt(func() {
				b.emit(&ir.IsUndefinedStmt{Source: chosen})
				b.unless(func() { b.requireAdmission(b.admissionOf(branch)) })
				b.indexedBody(branch)
			})
		}
		b.attempt(func() {
			b.at = branch.Head.Location
			b.emit(&ir.IsUndefinedStmt{Source: chosen})
			b.requireAdmission(b.admissionOf(branch))
			b.raiseFlag(chosen)
			plan(branch)
		})
	}
}

// doubt holds tests by which the index can rule out a body that would hold. The body repeats all its other tests.
type doubt struct {
	*admission
	fault
}

// The index takes x for the list itself after `x in input.list`, misreads a backslash in glob.match,
// looks for a stored key only as it is, and asks the real built-in where the body asks a mock.
func (b *builder) doubtsAbout(branch *ast.Rule) (doubts []doubt) {
	all := b.admissionOf(branch)
	lists, hasGlob := listsSearchedIn(branch.Body)
	positionOfList := func(ref ast.Ref) int {
		return slices.IndexFunc(ref, func(key *ast.Term) bool { return slices.ContainsFunc(lists, key.Equal) })
	}
	addTests := func(cause fault, isDoubtful func(*indexTest) bool) {
		kept := &admission{}
		for _, path := range all.paths {
			kept.paths = append(kept.paths, slices.DeleteFunc(slices.Clone(path), func(test *indexTest) bool { return !isDoubtful(test) }))
		}
		if !kept.asksNothing() {
			doubts = append(doubts, doubt{kept, cause})
		}
	}
	isOfList := func(test *indexTest) bool {
		position := positionOfList(test.ref)
		return position >= 0 && !(test.acceptsAll() && position == len(test.ref)-1)
	}
	switch {
	case b.replaced.mocksBuiltinIn(branch.Body):
		addTests(indexedMock, func(*indexTest) bool { return true })
	case lists != nil && slices.ContainsFunc(slices.Concat(all.paths...), isOfList):
		addTests(indexedList, func(test *indexTest) bool { return isOfList(test) || hasGlob && len(test.arrays) > 0 })
	case hasGlob:
		addTests(indexedGlob, func(test *indexTest) bool { return len(test.arrays) > 0 })
	}
	for _, m := range all.memberships {
		cause := indexedNumber
		if positionOfList(m.key) >= 0 {
			cause = indexedList
		}
		doubts = append(doubts, doubt{&admission{[][]*indexTest{nil}, []membership{m}}, cause})
	}
	return doubts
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
