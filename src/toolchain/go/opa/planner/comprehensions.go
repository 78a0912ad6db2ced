package planner

import (
	"cmp"
	"maps"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// Group is the runtime function that hands out the members of an indexed comprehension.
const Group = "group"

func (b *builder) comprehension(term *ast.Term) ir.Operand {
	if keys := b.indexKeys(term); keys != nil {
		// OPA also indexes a body that uses a key before it binds it, as [x | not x; input.a[x]] does.
		if value, planned := b.unlessUnbound(func() ir.Operand { return b.indexedBy(keys, term) }); planned {
			return value
		}
	} else if b.compiler.ComprehensionIndex(term) != nil {
		b.meetErrorsOfIndex(bodyOf(term))
	}
	return b.indexedBy(nil, term)
}

// meetErrorsOfIndex runs a body for all keys, as the interpreter does to build an index that the plan cannot use.
func (b *builder) meetErrorsOfIndex(body ast.Body) {
	start, statements := b.mark(), len(b.block.Stmts)
	b.unlessUnbound(func() ir.Operand {
		cell := emit.Cell(b.Policy)
		b.withoutOuterVariables(func() {
			b.attempt(func() {
				b.runtime("is_uncached", cell)
				b.runtime("cache", cell, cell)
				b.body(body)
			})
		})
		return cell
	})
	if b.effects == start.effects {
		b.block.Stmts = b.block.Stmts[:statements]
	}
}

func (b *builder) withoutOuterVariables(write func()) {
	outer, awaited := b.variables, b.awaited
	b.variables, b.awaited = map[ast.Var]ir.Operand{}, nil
	write()
	b.variables, b.awaited = outer, awaited
}

// indexedBy plans a comprehension, without an index if there are no keys.
func (b *builder) indexedBy(keys []*ast.Term, term *ast.Term) ir.Operand {
	switch comprehension := term.Value.(type) {
	case *ast.ArrayComprehension:
		if keys != nil {
			return b.grouped(keys, comprehension.Term, comprehension.Body, b.array())
		}
		return b.arrayOf(func() ir.Operand {
			b.body(comprehension.Body)
			return b.value(comprehension.Term)
		})
	case *ast.SetComprehension:
		if keys != nil {
			return b.grouped(keys, comprehension.Term, comprehension.Body, b.set())
		}
		return b.setOf(func() ir.Operand {
			b.body(comprehension.Body)
			return b.value(comprehension.Term)
		})
	}
	return b.objectComprehension(term.Value.(*ast.ObjectComprehension), keys)
}

// arrayOf gives an array with an item for each solution of a search.
func (b *builder) arrayOf(search func() ir.Operand) ir.Operand {
	array := b.array()
	b.attempt(func() {
		start := b.mark()
		b.emit(&ir.ArrayAppendStmt{Array: b.inLocal(array), Value: search()})
		b.keepOrder(start)
	})
	return array
}

// setOf gives a set with a member for each solution of a search.
func (b *builder) setOf(search func() ir.Operand) ir.Operand {
	set := b.set()
	b.attempt(func() { b.emit(&ir.SetAddStmt{Set: b.inLocal(set), Value: search()}) })
	return set
}

func (b *builder) objectComprehension(comprehension *ast.ObjectComprehension, keys []*ast.Term) ir.Operand {
	var entries ir.Operand
	if keys != nil {
		// The index holds entries, so that only the object that is asked for can have a conflict.
		entries = b.grouped(keys, ast.ArrayTerm(comprehension.Key, comprehension.Value), comprehension.Body, b.array())
	}
	object := b.object()
	b.attempt(func() {
		var key, value ir.Operand
		if keys != nil {
			_, entry := b.loop(entries)
			key, value = b.member(entry, b.integer(0)), b.member(entry, b.integer(1))
		} else {
			b.body(comprehension.Body)
			key, value = b.value(comprehension.Key), b.value(comprehension.Value)
		}
		b.at = cmp.Or(comprehension.Key.Location, b.at)
		b.watch("key", repeatedKey, object, key)
		canConflict := !isConstant(comprehension.Value)
		b.emitEffect(&ir.ObjectInsertOnceStmt{Object: b.inLocal(object), Key: key, Value: value}, canConflict)
		if canConflict {
			// Of equal values the interpreter keeps the last, unless it finds the object in its index.
			b.runtime("note_entry", object, key, value, emit.Bool(keys == nil))
		}
	})
	b.watch("keys", repeatedKey, object, emit.Bool(false))
	return object
}

// indexKeys gives the variables by which the interpreter indexes a comprehension, where the plan can do the same.
func (b *builder) indexKeys(term *ast.Term) []*ast.Term {
	index := b.compiler.ComprehensionIndex(term)
	if index == nil {
		return nil
	}
	// OPA also indexes by variables of other scopes, and leaves other outer variables free, since its
	// interpreter can make up for both. Here the keys must be all that the comprehension takes from outside.
	keys, taken := ast.ArrayTerm(index.Keys...).Vars(), term.Vars()
	maps.DeleteFunc(taken, func(variable ast.Var, _ struct{ *ast.Location }) bool { return b.isUnknown(ast.NewTerm(variable)) })
	if !keys.Equal(taken) || b.changesWhenGiven(keys, bodyOf(term)) {
		return nil
	}
	return index.Keys
}

func bodyOf(comprehension *ast.Term) ast.Body {
	switch value := comprehension.Value.(type) {
	case *ast.ArrayComprehension:
		return value.Body
	case *ast.SetComprehension:
		return value.Body
	}
	return comprehension.Value.(*ast.ObjectComprehension).Body
}

// grouped does what the interpreter does for an indexed comprehension, without which a join is quadratic.
// It runs the body once with the keys unbound, groups the members by key, and from then on looks the keys up.
func (b *builder) grouped(keys []*ast.Term, member *ast.Term, body ast.Body, empty ir.Operand) ir.Operand {
	cell, wanted := emit.Cell(b.Policy), b.array(b.values(keys)...)
	var pairs ir.Operand
	b.withoutOuterVariables(func() {
		pairs = b.arrayOf(func() ir.Operand {
			b.runtime("is_uncached", cell)
			b.body(body)
			return b.array(b.array(b.values(keys)...), b.value(member))
		})
	})
	b.watchGivenKeys([]ir.Operand{wanted})
	return b.runtime(Group, cell, pairs, wanted, empty)
}
