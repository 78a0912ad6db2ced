package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// gather runs a search to its end, and then opens a loop over its solutions. So what follows is written once,
// and outside whatever the search has set up. The search calls `found` with a value wherever it has a solution,
// having bound the same variables each time. Those are bound again in the loop, and the value is returned.
func (b *builder) gather(search func(found func(ir.Operand))) ir.Operand {
	position, limit, isLimited := len(b.block.Stmts), b.local(), false
	solutions, start := b.inLocal(b.array()), b.mark()
	var variables, laidOut []ast.Var
	b.attempt(func() {
		search(func(value ir.Operand) {
			if variables == nil {
				variables = append([]ast.Var{}, b.bound[start.bound:]...)
				laidOut = slices.DeleteFunc(slices.Clone(variables), func(name ast.Var) bool { return !b.hasLayout(b.variable(name)) })
			}
			parts := []ir.Operand{value}
			for _, variable := range variables {
				parts = append(parts, b.variable(variable))
			}
			for _, variable := range laidOut {
				parts = append(parts, b.layoutOf(b.variable(variable)))
			}
			b.keepOrder(start)
			b.emit(&ir.ArrayAppendStmt{Array: solutions, Value: b.array(parts...)})
			if len(b.loops) > start.loops && b.effects > start.effects {
				isLimited = true
				b.requireFull(solutions, limit)
				b.stopLoops(start)
			}
		})
	})
	found := emit.Operand(solutions)
	if isLimited {
		found = b.inRounds(position, solutions, limit)
	}
	_, solution := b.loop(found)
	for i, variable := range variables {
		b.bind(variable, b.member(solution, b.integer(i+1)))
	}
	for i, variable := range laidOut {
		b.withLayout(b.variable(variable), b.member(solution, b.integer(len(variables)+i+1)))
	}
	return b.member(solution, b.integer(0))
}

// inRounds puts the statements from a position on, which fill an array with a search's solutions, into a loop.
//
// The interpreter stops searching once a solution settles the rule, and so skips the errors that come after it.
// In sparing mode each round therefore searches again, for one solution more. It gives those that are new.
func (b *builder) inRounds(position int, solutions, limit ir.Local) ir.Operand {
	search := slices.Clone(b.block.Stmts[position:])
	b.block.Stmts = b.block.Stmts[:position]
	start := b.mark()
	round, given := b.loop(b.runtime("rounds", emit.Bool(true)))
	b.keepOrder(start)
	b.emit(&ir.AssignVarStmt{Source: given, Target: limit})
	b.block.Stmts = append(b.block.Stmts, search...)
	b.attempt(func() {
		b.unless(func() { b.requireFull(solutions, limit) })
		b.stopLoops(start)
	})
	return b.runtime("items_from", emit.Operand(solutions), round)
}

func (b *builder) requireFull(solutions, limit ir.Local) {
	length := b.local()
	b.emit(&ir.LenStmt{Source: emit.Operand(solutions), Target: length})
	b.emit(&ir.EqualStmt{A: emit.Operand(length), B: emit.Operand(limit)})
}
