package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// leader is the side of a unification whose keys the interpreter goes through when it compares two objects.
// It counts an object's keys as they are written, so the side matters when two keys turn out to be equal.
type leader bool

const (
	valueLeads   leader = false
	patternLeads leader = true
)

// Unifies is the runtime function that compares two values when one of them has a layout.
const Unifies = "unifies"

type termPair struct{ left, right *ast.Term }

// unify plans left = right. Two literals are taken apart, since each can bind variables of the other.
func (b *builder) unify(left, right *ast.Term) {
	pairs, canHold := pairUp(left, right)
	if !canHold {
		standIn := b.fail()
		for _, variable := range ast.ArrayTerm(left, right).Vars().Sorted() {
			if _, bound := b.variables[variable]; !bound {
				b.bind(variable, standIn)
			}
		}
		return
	}
	for len(pairs) > 0 {
		// A pair with no known side waits for the others. If all are like that, planning the first one refuses it.
		next := max(0, slices.IndexFunc(pairs, func(pair termPair) bool { return b.isKnown(pair.left) || b.isKnown(pair.right) }))
		start := b.mark()
		b.unifyPair(pairs[next])
		if len(b.loops) > start.loops && len(b.bound) > start.bound && !b.bound[len(b.bound)-1].IsWildcard() {
			b.spellKeyAsCompared(pairs[next], b.loops[len(b.loops)-1])
		}
		pairs = slices.Delete(pairs, next, next+1)
	}
}

func pairUp(left, right *ast.Term) (pairs []termPair, canHold bool) {
	var lefts, rights []*ast.Term
	leftObject, leftIsObject := left.Value.(ast.Object)
	rightObject, rightIsObject := right.Value.(ast.Object)
	_, leftIsArray := left.Value.(*ast.Array)
	_, rightIsArray := right.Value.(*ast.Array)
	switch {
	case leftIsArray && rightIsArray:
		lefts, rights = partsOf(left), partsOf(right)
	case leftIsObject && rightIsObject && leftObject.Len() != rightObject.Len():
		return nil, false
	case leftIsObject && rightIsObject && hasConstantKeys(leftObject) && hasConstantKeys(rightObject):
		for _, key := range leftObject.Keys() {
			lefts, rights = append(lefts, leftObject.Get(key)), append(rights, rightObject.Get(key))
		}
	default:
		return []termPair{{left, right}}, true
	}
	if len(lefts) != len(rights) || slices.Contains(rights, nil) {
		return nil, false
	}
	for i := range lefts {
		inner, canHold := pairUp(lefts[i], rights[i])
		if !canHold {
			return nil, false
		}
		pairs = append(pairs, inner...)
	}
	return pairs, true
}

func (b *builder) unifyPair(pair termPair) {
	switch {
	case isReference(pair.left):
		b.match(pair.right, b.value(pair.left), b.leaderAgainst(pair.left))
	case isReference(pair.right):
		b.match(pair.left, b.value(pair.right), b.leaderAgainst(pair.right))
	case ast.IsComprehension(pair.right.Value) && (b.isUnknown(pair.left) || keysCanCoincide(pair.left)):
		b.match(pair.left, b.value(pair.right), valueLeads)
	case b.isKnown(pair.right) && b.isUnknown(pair.left):
		b.match(pair.left, b.value(pair.right), patternLeads)
	default:
		b.match(pair.right, b.value(pair.left), valueLeads)
	}
}

// requireTypeOf fails where the interpreter sees from a value's type that it need not run a comprehension.
// It always runs one that is compared with a set.
func (b *builder) requireTypeOf(comprehension *ast.Term, value ir.Operand) {
	tests := []ir.Stmt{&ir.IsSetStmt{Source: value}}
	switch comprehension.Value.(type) {
	case *ast.ArrayComprehension:
		tests = append(tests, &ir.IsArrayStmt{Source: value})
	case *ast.ObjectComprehension:
		tests = append(tests, &ir.IsObjectStmt{Source: value})
	}
	b.requireOneOf(tests...)
}

// The value of a reference leads, unless it comes from stored data.
func (b *builder) leaderAgainst(reference *ast.Term) leader {
	ref := reference.Value.(ast.Ref)
	if ref[0].Equal(ast.DefaultRootDocument) && len(b.compiler.GetRulesForVirtualDocument(ref.GroundPrefix())) == 0 {
		return patternLeads
	}
	return valueLeads
}

// match goes on if a value fits a pattern, and binds the pattern's variables to the value's parts.
func (b *builder) match(pattern *ast.Term, value ir.Operand, leads leader) {
	if ast.IsComprehension(pattern.Value) && leads == valueLeads {
		b.requireTypeOf(pattern, value)
	}
	if b.isKnown(pattern) {
		b.requireEqual(value, b.value(pattern), leads)
		return
	}
	switch shape := pattern.Value.(type) {
	case ast.Var:
		b.bind(shape, value)
	case *ast.Array:
		b.emit(&ir.IsArrayStmt{Source: value})
		b.requireLength(value, shape.Len())
		for i := range shape.Len() {
			b.match(shape.Elem(i), b.memberAsWritten(value, b.integer(i)), leads)
		}
	case ast.Object:
		b.matchObject(shape, value, leads)
	default:
		b.emit(&ir.EqualStmt{A: value, B: b.value(pattern)})
	}
}

func (b *builder) requireEqual(value, pattern ir.Operand, leads leader) {
	switch {
	case !b.hasLayout(value) && !b.hasLayout(pattern):
		b.emit(&ir.EqualStmt{A: value, B: pattern})
	case leads == valueLeads:
		b.runtime(Unifies, value, b.layoutOf(value), pattern, b.layoutOf(pattern))
	default:
		b.runtime(Unifies, pattern, b.layoutOf(pattern), value, b.layoutOf(value))
	}
}

func (b *builder) matchObject(shape ast.Object, value ir.Operand, leads leader) {
	b.emit(&ir.IsObjectStmt{Source: value})
	keys := b.values(shape.Keys())
	writtenKeys := value
	if b.hasLayout(value) {
		writtenKeys = b.runtime("turns", value, b.layoutOf(value))
	}
	b.requireLength(writtenKeys, shape.Len())
	if leads == valueLeads && b.hasLayout(value) {
		b.rejectEqualKeys(value, shape.Len())
	}
	if !hasConstantKeys(shape) && leads == valueLeads {
		b.requireLength(b.set(keys...), shape.Len())
	} else if !hasConstantKeys(shape) {
		b.rejectEqualKeys(b.set(keys...), shape.Len())
	}
	for i, key := range shape.Keys() {
		b.match(shape.Get(key), b.memberAsWritten(value, keys[i]), leads)
	}
}

// When the leading side has equal keys, the interpreter leaves variables of the pattern without a value.
func (b *builder) rejectEqualKeys(collection ir.Operand, written int) {
	b.attempt(func() {
		b.unless(func() { b.requireLength(collection, written) })
		b.abort("eval_conflict_error: object keys must be unique where an object is matched with a pattern")
	})
}

func (b *builder) requireLength(collection ir.Operand, length int) {
	actual := b.local()
	b.emit(&ir.LenStmt{Source: collection, Target: actual})
	b.emit(&ir.EqualStmt{A: emit.Operand(actual), B: b.integer(length)})
}

// canMatch says whether match can bind all of a pattern's variables. It cannot bind those in a set or an object's key.
func (b *builder) canMatch(pattern *ast.Term) bool {
	if b.isKnown(pattern) {
		return true
	}
	object, isObject := pattern.Value.(ast.Object)
	_, isSet := pattern.Value.(ast.Set)
	if isSet || isObject && slices.ContainsFunc(object.Keys(), b.isUnknown) {
		return false
	}
	return !slices.ContainsFunc(partsOf(pattern), func(part *ast.Term) bool { return !b.canMatch(part) })
}

func hasConstantKeys(object ast.Object) bool {
	return !slices.ContainsFunc(object.Keys(), func(key *ast.Term) bool { return !isConstant(key) })
}

// keysCanCoincide says whether a literal holds an object that can have fewer keys than are written.
func keysCanCoincide(term *ast.Term) bool {
	if _, isSet := term.Value.(ast.Set); isSet || term.IsGround() {
		return false
	}
	object, isObject := term.Value.(ast.Object)
	return isObject && object.Len() > 1 && !hasConstantKeys(object) || slices.ContainsFunc(partsOf(term), keysCanCoincide)
}
