package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// eachCandidate plans the branches of a rule that belongs to a partial.
//
// There the interpreter does not go on to `else` when a body fails. It runs one branch only: the first that
// its rule index does not rule out. So the plan makes the index's tests, and refuses a body whose tests are in doubt.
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
			// The last branch needs no tests, since a body that the index rules out does not hold.
			if branch.Else != nil && (b.makeIndexTests(branch.Body) || comparesTwice(branch.Body)) {
				name := rule.Head.Ref()
				b.refuse("OPA does not reliably reach the else of %v, because a rule with a variable key shares its name; "+
					"give this rule a name of its own, and define %v as that", name, name)
			}
			b.raiseFlag(chosen)
			plan(branch)
		})
	}
}

// The interpreter's index looks into these calls.
var indexedCalls = []*ast.Builtin{
	ast.Equal, ast.GlobMatch, ast.Member, ast.MemberWithKey, ast.StartsWith, ast.EndsWith, ast.AnyPrefixMatch, ast.AnySuffixMatch,
}

// makeIndexTests plans what the index asks of the input and stored data for a body, and says whether it may ask more.
func (b *builder) makeIndexTests(body ast.Body) (inDoubt bool) {
	for _, expr := range body {
		inDoubt = b.makeIndexTest(expr) || inDoubt
	}
	return inDoubt
}

// comparesTwice says whether a body compares one reference with two constants. The index then accepts either.
func comparesTwice(body ast.Body) bool {
	var compared []*ast.Term
	for _, expr := range body {
		if expr.IsEquality() && !expr.Negated && slices.ContainsFunc(expr.Operands(), isConstant) {
			ref := expr.Operand(1 - slices.IndexFunc(expr.Operands(), isConstant))
			if slices.ContainsFunc(compared, ref.Equal) {
				return true
			}
			compared = append(compared, ref)
		}
	}
	return false
}

func (b *builder) makeIndexTest(expr *ast.Expr) (inDoubt bool) {
	if turnsIndexOff(expr) {
		return true
	}
	switch terms := expr.Terms.(type) {
	case *ast.Term:
		return b.makeReferenceTest(expr, terms, nil)
	case []*ast.Term:
		if !expr.IsEquality() {
			return slices.ContainsFunc(indexedCalls, func(builtin *ast.Builtin) bool { return builtin.Ref().Equal(expr.Operator()) })
		}
		if _, isRef := terms[1].Value.(ast.Ref); isRef {
			return b.makeReferenceTest(expr, terms[1], terms[2])
		}
		return b.makeReferenceTest(expr, terms[2], terms[1])
	case *ast.Not:
		return false
	}
	return true
}

// makeReferenceTest handles a term that stands alone, or that is unified with another.
func (b *builder) makeReferenceTest(expr *ast.Expr, term, other *ast.Term) (inDoubt bool) {
	ref, isRef := term.Value.(ast.Ref)
	switch {
	case expr.Negated || len(expr.With) > 0 || other == nil && isConstant(term):
		return false
	case !isRef || !ref.IsGround() || other != nil && !isVariable(other) && !ast.IsScalar(other.Value):
		return true
	case !b.isIndexable(ref):
		return !ref[0].Equal(ast.DefaultRootDocument)
	}
	value := b.value(term)
	if other != nil && !isVariable(other) {
		b.emit(&ir.EqualStmt{A: value, B: b.value(other)})
	}
	return false
}
