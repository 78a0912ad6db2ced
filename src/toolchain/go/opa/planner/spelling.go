package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// Where a plan loops and compares, the interpreter sometimes looks a key up. The two differ for 1 and 1.0.

// spellKeyAsCompared follows a unification whose last loop is given. For members[key] = 1 the interpreter looks 1 up
// in a set, so the key is 1 even if the set spells it 1.0. It does not do so before it has read the other side.
func (b *builder) spellKeyAsCompared(pair termPair, scan *ir.ScanStmt) {
	statements, member := scan.Block.Stmts, emit.Operand(scan.Value)
	if len(statements) == 0 {
		return
	}
	var other ir.Operand
	if equal, ok := statements[len(statements)-1].(*ir.EqualStmt); ok && equal.B == member {
		other = equal.A
	} else if ok && equal.A == member && !(isReference(pair.left) && isReference(pair.right)) {
		other = equal.B
	}
	if _, varies := other.Value.(ir.Local); varies {
		b.attempt(func() {
			b.emit(&ir.IsSetStmt{Source: emit.Operand(scan.Source)})
			b.emit(&ir.AssignVarStmt{Source: other, Target: scan.Key})
		})
	}
}

// matchWalk matches the output of walk with one pair of a path and a value.
// The interpreter looks up the known keys of the path, so a key that is only equal to the one found is an error.
func (b *builder) matchWalk(output *ast.Term, pair ir.Operand) {
	var path *ast.Term
	if parts := partsOf(output); len(parts) == 2 && slices.ContainsFunc(append(partsOf(parts[0]), parts[0]), b.mayBeGivenNumber) {
		path = parts[0]
	}
	b.match(output, pair, patternLeads)
	if path != nil {
		b.attempt(func() {
			b.unless(func() { b.runtime("identical", b.value(path), b.member(pair, b.integer(0))) })
			b.abort("eval_type_error: the path given to walk spells a number differently from the value; compare the path after the walk")
		})
	}
}

func (b *builder) mayBeGivenNumber(term *ast.Term) bool {
	_, isNumber := term.Value.(ast.Number)
	return isNumber || isVariable(term) && b.isKnown(term)
}
