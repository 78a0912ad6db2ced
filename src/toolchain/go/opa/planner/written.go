package planner

import (
	"slices"
	"strconv"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// The interpreter goes through a literal such as {x, "z"} or {x: 1, y: 2} before it fills the variables in. So it takes
// the keys in the order of their terms and not of their values, takes equal keys once each, and finds the first of them
// and not the last. That lasts while the literal is held by variables, other literals and the parameters of functions.
//
// A value that holds such a literal therefore has a layout beside it: an array with a turn for each key as it is written.
// Any other value's layout is false. runtime/written.wat reads layouts too.

// layout plans a value's layout. Most are never needed, so each is built only where it is used.
type layout func() ir.Operand

// These are the items of a turn.
const (
	turnKey = iota
	turnKeyLayout
	turnMember
	turnMemberLayout
)

func (b *builder) layoutOf(value ir.Operand) ir.Operand {
	if plan := b.layouts[value]; plan != nil {
		return plan()
	}
	return emit.Bool(false)
}

func (b *builder) hasLayout(value ir.Operand) bool { return b.layouts[value] != nil }

func (b *builder) withLayout(value, planned ir.Operand) ir.Operand {
	b.layouts[value] = func() ir.Operand { return planned }
	return value
}

// noteLayout gives a literal a layout if it needs one. The parts are the values of partsOf.
func (b *builder) noteLayout(term *ast.Term, collection ir.Operand, parts []ir.Operand) {
	object, isObject := term.Value.(ast.Object)
	_, isSet := term.Value.(ast.Set)
	hasVariableKeys := isSet && !term.IsGround() || isObject && object.Len() > 1 && !hasConstantKeys(object)
	if !hasVariableKeys && !slices.ContainsFunc(parts, b.hasLayout) {
		return
	}
	b.layouts[collection] = func() ir.Operand {
		var turns []ir.Operand
		for i, part := range parts {
			switch {
			case isSet:
				turns = append(turns, b.array(part, b.layoutOf(part), part, emit.Bool(false)))
			case !isObject:
				turns = append(turns, b.array(b.integer(i), emit.Bool(false), part, b.layoutOf(part)))
			case i%2 == 1:
				turns = append(turns, b.array(parts[i-1], b.layoutOf(parts[i-1]), part, b.layoutOf(part)))
			}
		}
		return b.array(turns...)
	}
}

// memberAsWritten finds the member that the interpreter would.
func (b *builder) memberAsWritten(collection, key ir.Operand) ir.Operand {
	if !b.hasLayout(collection) {
		return b.member(collection, key)
	}
	turn := b.runtime("find_turn", collection, b.layoutOf(collection), key)
	return b.withLayout(b.member(turn, b.integer(turnMember)), b.member(turn, b.integer(turnMemberLayout)))
}

// loopAsWritten opens a loop that takes the turns that the interpreter would.
func (b *builder) loopAsWritten(collection ir.Operand) (key, member ir.Operand) {
	if !b.hasLayout(collection) {
		return b.loop(collection)
	}
	// The layout is copied into a local, since looking up each member would otherwise build it again.
	collection = b.withLayout(emit.Operand(b.copyOf(collection)), b.layoutOf(collection))
	_, turn := b.loop(b.runtime("turns", collection, b.layoutOf(collection)))
	key = b.withLayout(b.member(turn, b.integer(turnKey)), b.member(turn, b.integer(turnKeyLayout)))
	return key, b.memberAsWritten(collection, key)
}

// layoutParam names the parameter in which a function gets the layout of one of its arguments.
func layoutParam(argument int) ast.Var { return ast.Var("layout " + strconv.Itoa(argument)) }
