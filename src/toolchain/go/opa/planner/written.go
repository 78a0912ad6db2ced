package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ir"
)

// writtenLiteral is a set or an object whose keys hold variables, such as {x, "z"} or {x: 1, y: 2}.
//
// The interpreter goes through such a literal before it fills the variables in. So it takes the keys in the order of
// their terms and not of their values, takes equal keys once each, and finds the first of them and not the last.
type writtenLiteral struct {
	keys []ir.Operand
	// An object's keys and values in turn, from the last pair to the first. It is nil for a set.
	reversed []ir.Operand
}

func writtenObject(keysAndValues []ir.Operand) (literal writtenLiteral) {
	for pair := range slices.Chunk(keysAndValues, 2) {
		literal.keys = append(literal.keys, pair[0])
		literal.reversed = slices.Concat(pair, literal.reversed)
	}
	return literal
}

// asWritten gives the collection in which the interpreter would look up a key.
func (b *builder) asWritten(collection ir.Operand) ir.Operand {
	if reversed := b.written[collection].reversed; reversed != nil {
		return b.object(reversed...)
	}
	return collection
}

// loopAsWritten opens a loop that takes the turns that the interpreter would.
func (b *builder) loopAsWritten(collection ir.Operand) (key, member ir.Operand) {
	literal, isWritten := b.written[collection]
	if !isWritten {
		return b.loop(collection)
	}
	collection = b.asWritten(collection)
	_, key = b.loop(b.array(literal.keys...))
	if literal.reversed == nil {
		return key, key
	}
	return key, b.member(collection, key)
}
