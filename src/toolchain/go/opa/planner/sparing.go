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

// indexedBody plans a rule's body, behind the tests by which the interpreter's rule index would skip it.
func (b *builder) indexedBody(rule *ast.Rule, stopsEarly bool) {
	if slices.ContainsFunc(rule.Body, turnsIndexOff) {
		b.body(rule.Body)
		return
	}
	if !stopsEarly {
		b.requireMemberships(rule)
	}
	block, position, start := b.block, len(b.block.Stmts), b.mark()
	// A test that the body makes before anything can raise an error need not be made twice.
	var late ast.Body
	for i := range rule.Body {
		if b.effects > start.effects {
			late = append(late, rule.Body[i])
		}
		b.body(rule.Body[i : i+1])
	}
	tests := b.nested(func() { b.makeIndexTests(late) })
	if len(tests.Stmts) > 0 && !comparesTwice(rule.Body) {
		guard := b.nested(func() {
			b.requireSparing()
			b.emit(&ir.NotStmt{Block: tests})
		})
		block.Stmts = slices.Insert(block.Stmts, position, ir.Stmt(&ir.NotStmt{Block: guard}))
	}
}
