// Package rewrite mends what OPA's Wasm target gets wrong or does slowly, before and after OPA's planner.
// The functions that it makes policies call are in toolchain/runtime.
package rewrite

import (
	"fmt"

	"github.com/open-policy-agent/opa/v1/ast"
)

// Syntax rewrites modules and queries that OPA has already checked, in place.
type Syntax struct {
	compiler  *ast.Compiler
	variables int
}

func NewSyntax(compiler *ast.Compiler) *Syntax { return &Syntax{compiler: compiler} }

func (s *Syntax) Module(module *ast.Module) {
	for _, first := range module.Rules {
		for rule := first; rule != nil; rule = rule.Else {
			outer := rule.Head.Args.Vars()
			for _, term := range []*ast.Term{rule.Head.Key, rule.Head.Value} {
				if term != nil {
					s.term(term, scopeOf(rule.Body, outer))
				}
			}
			rule.Body = s.body(rule.Body, outer)
			packLiterals(rule)
		}
	}
}

// Term rewrites the bodies of the comprehensions in a term that stands alone.
func (s *Syntax) Term(term *ast.Term) { s.term(term, ast.NewVarSet()) }

func (s *Syntax) term(term *ast.Term, scope ast.VarSet) {
	ast.WalkClosures(term, func(closure any) bool {
		switch closure := closure.(type) {
		case *ast.ArrayComprehension:
			closure.Body = s.body(closure.Body, scope)
		case *ast.SetComprehension:
			closure.Body = s.body(closure.Body, scope)
		case *ast.ObjectComprehension:
			closure.Body = s.body(closure.Body, scope)
		}
		return true
	})
}

// scopeOf lists the variables that a body shares with what is nested in it.
func scopeOf(body ast.Body, outer ast.VarSet) ast.VarSet {
	scope := body.Vars(ast.VarVisitorParams{SkipRefCallHead: true, SkipClosures: true}).Diff(ast.ReservedVars)
	scope.Update(outer)
	return scope
}

func (s *Syntax) body(body ast.Body, outer ast.VarSet) ast.Body {
	scope := scopeOf(body, outer)
	rewritten := make(ast.Body, 0, len(body))
	for _, expr := range body {
		index := s.comprehensionIndex(expr, scope)
		s.descend(expr, scope)
		s.arrangeMocks(expr)
		switch {
		case index != nil:
			rewritten = append(rewritten, s.indexed(expr, index)...)
		case expr.Negated:
			rewritten = append(rewritten, negatedBody(expr))
		case expr.IsEvery():
			rewritten = append(rewritten, inOwnScope(expr))
		default:
			rewritten = append(rewritten, expr)
		}
	}
	return rewritten
}

func (s *Syntax) descend(expr *ast.Expr, scope ast.VarSet) {
	for _, with := range expr.With {
		s.term(with.Value, scope)
	}
	switch terms := expr.Terms.(type) {
	case *ast.Term:
		s.term(terms, scope)
	case []*ast.Term:
		for _, term := range terms {
			s.term(term, scope)
		}
	case *ast.Every:
		s.term(terms.Domain, scope)
		inner := terms.KeyValueVars()
		inner.Update(scope)
		terms.Body = s.body(terms.Body, inner)
	case *ast.Not:
		terms.Body = s.body(terms.Body, scope)
	case *ast.LogicalAnd:
		terms.Lhs, terms.Rhs = s.body(terms.Lhs, scope), s.body(terms.Rhs, scope)
	case *ast.LogicalOr:
		terms.Lhs, terms.Rhs = s.body(terms.Lhs, scope), s.body(terms.Rhs, scope)
	}
}

// The planner lets the variables of an `every` outlive it, but not those of an operand of `and`.
func inOwnScope(expr *ast.Expr) *ast.Expr {
	every := *expr
	every.With = nil
	both := &ast.LogicalAnd{Lhs: ast.Body{&every}, Rhs: ast.Body{ast.NewExpr(ast.BooleanTerm(true))}}
	return &ast.Expr{Terms: both, With: expr.With, Location: expr.Location}
}

// The planner takes a plain negated expression to hold when its code runs to the end, which is also
// true of a loop or dynamic lookup that found nothing. For a negated body it records real success.
func negatedBody(expr *ast.Expr) *ast.Expr {
	positive := *expr
	positive.Negated, positive.With = false, nil
	return &ast.Expr{Terms: &ast.Not{Body: ast.Body{&positive}}, With: expr.With, Location: expr.Location}
}

func (s *Syntax) variable() *ast.Term {
	s.variables++
	return ast.VarTerm(fmt.Sprintf("__localrewrite%d__", s.variables))
}
