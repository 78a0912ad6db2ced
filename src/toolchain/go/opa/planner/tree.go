package planner

import (
	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// tree puts the solutions of a partial's rules into the function's result: a set, or objects within objects.
//
// The objects on the way to a rule's last key are shared by all rules. A value that a rule gives is closed:
// another rule that leads into it has a conflict, even if that value is an object.
type tree struct {
	*builder
	partial
	// The lengths of the paths at which some rule gives a value, and at which some rule adds to a set.
	valuesAt, setsAt map[int]bool
	longestPath      int
	// The set of the paths that hold a closed value. Only a group with paths of several lengths needs it.
	closed ir.Local
}

func (b *builder) newTree(p partial) *tree {
	t := &tree{builder: b, partial: p, valuesAt: map[int]bool{}, setsAt: map[int]bool{}, closed: b.local()}
	for _, rule := range p.rules {
		length := len(p.pathOf(rule))
		t.longestPath = max(t.longestPath, length)
		if addsMember(rule) {
			t.setsAt[length] = true
		} else {
			t.valuesAt[length] = true
		}
	}
	b.definition(nil, func() {
		if p.group.Values[0].Head.Ref().IsGround() {
			b.emit(&ir.MakeSetStmt{Target: b.function.Return})
			return
		}
		b.emit(&ir.MakeObjectStmt{Target: b.function.Return})
		b.emit(&ir.MakeSetStmt{Target: t.closed})
	})
	if len(t.valuesAt)+len(t.setsAt) > 1 || len(t.valuesAt) > 0 && !shareOneValue(p.rules) {
		b.effects++
	}
	return t
}

func (t *tree) add(rule *ast.Rule) {
	path := t.values(t.pathOf(rule))
	if addsMember(rule) {
		member := t.value(rule.Head.Key)
		t.emit(&ir.SetAddStmt{Set: t.setAt(path), Value: member})
		return
	}
	value := t.value(rule.Head.Value)
	object, key := t.objectAt(path[:len(path)-1]), path[len(path)-1]
	t.attempt(func() {
		earlier := t.member(emit.Operand(object), key)
		t.unless(func() {
			t.emit(&ir.EqualStmt{A: earlier, B: value})
			t.runtime("note_value", earlier, value)
		})
		t.conflict(object, key)
	})
	t.unless(func() { t.member(emit.Operand(object), key) })
	if t.setsAt[len(path)] {
		// Another rule can add to this value if it is a set, and must not change the set that it came from.
		own := t.copyOf(value)
		t.attempt(func() {
			t.emit(&ir.IsSetStmt{Source: value})
			t.emit(&ir.AssignVarStmt{Source: t.callBuiltin(ast.Or.Name, value, value), Target: own})
		})
		value = emit.Operand(own)
	}
	t.emit(&ir.ObjectInsertStmt{Object: object, Key: key, Value: value})
	if len(path) < t.longestPath {
		t.emit(&ir.SetAddStmt{Set: t.closed, Value: t.array(path...)})
	}
}

// objectAt gives the shared object at a path, and makes those on the way that are missing.
func (t *tree) objectAt(path []ir.Operand) ir.Local {
	if len(path) == 0 {
		return t.function.Return
	}
	parent, key := t.objectAt(path[:len(path)-1]), path[len(path)-1]
	object := t.memberOrNew(parent, key, t.object)
	if t.valuesAt[len(path)] || t.setsAt[len(path)] {
		t.attempt(func() {
			t.unless(func() {
				t.emit(&ir.IsObjectStmt{Source: object})
				t.unless(func() { t.member(emit.Operand(t.closed), t.array(path...)) })
			})
			t.conflict(parent, key)
		})
	}
	return t.inLocal(object)
}

func (t *tree) setAt(path []ir.Operand) ir.Local {
	if len(path) == 0 {
		return t.function.Return
	}
	parent, key := t.objectAt(path[:len(path)-1]), path[len(path)-1]
	set := t.memberOrNew(parent, key, t.set)
	if t.valuesAt[len(path)] || len(path) < t.longestPath {
		t.attempt(func() {
			t.unless(func() { t.emit(&ir.IsSetStmt{Source: set}) })
			t.conflict(parent, key)
		})
	}
	return t.inLocal(set)
}

func (t *tree) memberOrNew(object ir.Local, key ir.Operand, empty func(...ir.Operand) ir.Operand) ir.Operand {
	member := t.optional(func() ir.Operand { return t.member(emit.Operand(object), key) })
	t.attempt(func() {
		t.emit(&ir.IsUndefinedStmt{Source: member})
		t.emit(&ir.AssignVarStmt{Source: empty(), Target: member})
		t.emit(&ir.ObjectInsertStmt{Object: object, Key: key, Value: emit.Operand(member)})
	})
	return emit.Operand(member)
}

// conflict raises the error for a key that is taken, by inserting a value that cannot equal the one that is there.
func (t *tree) conflict(object ir.Local, key ir.Operand) {
	t.emit(&ir.ObjectInsertOnceStmt{Object: object, Key: key, Value: t.array(t.member(emit.Operand(object), key))})
}
