package planner

import (
	"cmp"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

func (b *builder) body(body ast.Body) {
	at := b.at
	for _, expr := range body {
		b.at = cmp.Or(expr.Location, at)
		if len(expr.With) > 0 {
			b.withReplacements(expr.With, func() { b.expression(expr) })
		} else {
			b.expression(expr)
		}
	}
	b.at = at
}

func (b *builder) expression(expr *ast.Expr) {
	if expr.Negated {
		b.negation(func() { b.positive(expr) })
	} else {
		b.positive(expr)
	}
}

func (b *builder) positive(expr *ast.Expr) {
	switch terms := expr.Terms.(type) {
	case *ast.Term:
		b.requireTruth(b.value(terms))
	case []*ast.Term:
		if expr.IsEquality() {
			b.unify(terms[1], terms[2])
		} else {
			b.call(expr.Operator(), terms[1:])
		}
	case *ast.Every:
		b.every(terms)
	case *ast.Not:
		b.negation(b.search(terms.Body))
	case *ast.LogicalAnd:
		b.requireSolution(b.search(terms.Lhs))
		b.requireSolution(b.search(terms.Rhs))
	case *ast.LogicalOr:
		b.requireSolution(b.search(terms.Lhs), b.search(terms.Rhs))
	default:
		b.refuse("policycheck cannot compile this kind of expression")
	}
}

// requireTruth goes on for any value but false.
func (b *builder) requireTruth(value ir.Operand) {
	if value != emit.Bool(true) {
		b.emit(&ir.NotEqualStmt{A: value, B: emit.Bool(false)})
	}
}

// negation goes on if a search finds nothing.
func (b *builder) negation(search func()) {
	b.unless(func() {
		outermost, start := b.block, b.mark()
		search()
		if len(b.loops) == start.loops {
			return
		}
		// A loop runs to its end whether or not it found anything, so a flag tells the two apart.
		found := b.local()
		b.raiseFlag(found)
		// The interpreter goes through all of a negated search, and meets every error in it.
		if b.effects == start.effects {
			b.stopLoops(start)
		}
		outermost.Stmts = append([]ir.Stmt{&ir.ResetLocalStmt{Target: found}}, outermost.Stmts...)
		outermost.Stmts = append(outermost.Stmts, &ir.IsDefinedStmt{Source: found})
	})
}

// anyHolds gives a flag that is defined if one of the searches has a solution. It looks no further than the first.
func (b *builder) anyHolds(searches ...func()) ir.Local {
	found := b.undefinedLocal()
	for _, search := range searches {
		b.attempt(func() {
			start := b.mark()
			b.emit(&ir.IsUndefinedStmt{Source: found})
			search()
			b.raiseFlag(found)
			b.stopLoops(start)
		})
	}
	return found
}

func (b *builder) requireSolution(searches ...func()) {
	b.emit(&ir.IsDefinedStmt{Source: b.anyHolds(searches...)})
}

func (b *builder) search(body ast.Body) func() { return func() { b.body(body) } }

func (b *builder) every(every *ast.Every) {
	domain := b.value(every.Domain)
	b.requireOneOf(&ir.IsArrayStmt{Source: domain}, &ir.IsObjectStmt{Source: domain}, &ir.IsSetStmt{Source: domain})
	refuted := b.undefinedLocal()
	b.attempt(func() {
		start := b.mark()
		key, member := b.loopAsWritten(domain)
		if every.Key != nil {
			b.match(every.Key, key, valueLeads)
		}
		b.match(every.Value, member, valueLeads)
		b.emit(&ir.IsUndefinedStmt{Source: b.anyHolds(b.search(every.Body))})
		b.raiseFlag(refuted)
		b.stopLoops(start)
	})
	b.emit(&ir.IsUndefinedStmt{Source: refuted})
}
