package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// A plan normally does some work that the interpreter spares itself, because that is faster overall and finds the same
// values. But such work can raise an error that the interpreter never meets. The engine then repeats the evaluation
// in sparing mode, in which the plan skips what the interpreter skips.

// requireSparing goes on only in sparing mode. Otherwise it notes that the evaluation would be worth repeating.
func (b *builder) requireSparing() { b.runtime("is_sparing", emit.Bool(true)) }

// indexedBody plans a rule's body, behind those tests of the interpreter's rule index that can make a difference.
func (b *builder) indexedBody(rule *ast.Rule) {
	admitted := b.admissionOf(rule)
	if admitted.asksNothing() {
		b.body(rule.Body)
		return
	}
	block, position, start := b.block, len(b.block.Stmts), b.mark()
	b.body(rule.Body)
	// These tests come after the body, so that the user hears of them only when they rule out a body that holds.
	for _, doubt := range b.doubtsAbout(rule) {
		b.unless(func() {
			b.unless(func() { b.requireAdmission(doubt.admission) })
			b.at = rule.Head.Location
			b.remark(doubt.fault)
		})
	}
	if b.effects > start.effects {
		b.insertAt(block, position, func() {
			b.unless(func() {
				b.requireSparing()
				b.unless(func() { b.requireAdmission(admitted) })
			})
		})
	}
}

// insertAt writes statements that bind nothing before some that are already written.
func (b *builder) insertAt(block *ir.Block, position int, write func()) {
	block.Stmts = slices.Insert(block.Stmts, position, b.nested(write).Stmts...)
}

// findAgreement raises a flag in sparing mode if all the branches that the index admits give one constant.
// The interpreter then stops at the first solution, and never meets the errors that come after it.
func (b *builder) findAgreement(branches []*ast.Rule, agree ir.Local) {
	b.requireSparing()
	first := b.undefinedLocal()
	for _, branch := range branches {
		b.unless(func() {
			b.requireAdmission(b.admissionOf(branch))
			if value := branch.Head.Value; isConstant(value) {
				constant := b.value(value)
				b.attempt(func() {
					b.emit(&ir.IsUndefinedStmt{Source: first})
					b.emit(&ir.AssignVarStmt{Source: constant, Target: first})
				})
				b.emit(&ir.NotEqualStmt{A: emit.Operand(first), B: constant})
			}
		})
	}
	b.raiseFlag(agree)
}

// canAgree says whether the index could rule out every branch that has another value than a given one.
func (b *builder) canAgree(branch *ast.Rule, branches []*ast.Rule) bool {
	return isConstant(branch.Head.Value) && !slices.ContainsFunc(branches, func(other *ast.Rule) bool {
		return !other.Head.Value.Equal(branch.Head.Value) && b.admissionOf(other).asksNothing()
	})
}
