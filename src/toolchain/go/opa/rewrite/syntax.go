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
			rule.Body = s.body(rule.Body)
			for _, term := range []*ast.Term{rule.Head.Key, rule.Head.Value} {
				if term != nil {
					s.Term(term)
				}
			}
			packLiterals(rule)
		}
	}
}

// Term rewrites the bodies of the comprehensions in a term.
func (s *Syntax) Term(term *ast.Term) {
	ast.WalkClosures(term, func(closure any) bool {
		switch closure := closure.(type) {
		case *ast.ArrayComprehension:
			closure.Body = s.body(closure.Body)
		case *ast.SetComprehension:
			closure.Body = s.body(closure.Body)
		case *ast.ObjectComprehension:
			closure.Body = s.body(closure.Body)
		}
		return true
	})
}

func (s *Syntax) body(body ast.Body) ast.Body {
	rewritten := make(ast.Body, 0, len(body))
	for _, expr := range body {
		index := s.comprehensionIndex(expr)
		s.descend(expr)
		switch {
		case index != nil:
			rewritten = append(rewritten, s.indexed(expr, index)...)
		case expr.Negated:
			rewritten = append(rewritten, negatedBody(expr))
		default:
			rewritten = append(rewritten, expr)
		}
	}
	return rewritten
}

func (s *Syntax) descend(expr *ast.Expr) {
	for _, with := range expr.With {
		s.Term(with.Value)
	}
	switch terms := expr.Terms.(type) {
	case *ast.Term:
		s.Term(terms)
	case []*ast.Term:
		for _, term := range terms {
			s.Term(term)
		}
	case *ast.Every:
		s.Term(terms.Domain)
		terms.Body = s.body(terms.Body)
	case *ast.Not:
		terms.Body = s.body(terms.Body)
	case *ast.LogicalAnd:
		terms.Lhs, terms.Rhs = s.body(terms.Lhs), s.body(terms.Rhs)
	case *ast.LogicalOr:
		terms.Lhs, terms.Rhs = s.body(terms.Lhs), s.body(terms.Rhs)
	}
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
