package planner

import (
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// place is a point in `data`, where rules, stored data and what `with` has replaced all meet.
type place struct {
	// The keys that lead here.
	path []ir.Operand
	// The rules at and below this point. It is nil if there are none, or if they are replaced.
	node *ast.TreeNode
	// The rest of the path to each replacement at or below this point.
	targets []ast.Ref
	// Set at and below a replacement.
	isReplaced bool
}

func (b *builder) rootPlace() place {
	root := place{node: b.root}
	for _, name := range slices.Sorted(maps.Keys(b.replaced.targets)) {
		root.addTarget(b.replaced.targets[name][1:])
	}
	return root
}

func (p *place) addTarget(rest ast.Ref) {
	if len(rest) == 0 {
		p.isReplaced = true
	} else {
		p.targets = append(p.targets, rest)
	}
}

// below gives the place under a key that is no rule's or replacement's.
func (p place) below(key ir.Operand) place {
	return place{path: append(slices.Clip(p.path), key), isReplaced: p.isReplaced}
}

// child gives the place under a constant key.
func (p place) child(key *ast.Term, operand ir.Operand) place {
	child := p.below(operand)
	for _, target := range p.targets {
		if target[0].Equal(key) {
			child.addTarget(target[1:])
		}
	}
	if child.isReplaced {
		child.targets = nil
	} else if p.node != nil {
		child.node = childOf(p.node, key)
	}
	return child
}

// childOf finds a number only as it is spelled in the rule's head, as the interpreter does.
func childOf(node *ast.TreeNode, key *ast.Term) *ast.TreeNode {
	if ast.IsScalar(key.Value) {
		return node.Child(key.Value)
	}
	for _, candidate := range node.Sorted {
		if candidate.Compare(key.Value) == 0 {
			return node.Children[candidate]
		}
	}
	return nil
}

// namedKeys lists the keys under which there are rules or replacements.
func (p place) namedKeys() (keys []*ast.Term) {
	if p.node != nil {
		for _, key := range p.node.Sorted {
			keys = append(keys, ast.NewTerm(key))
		}
	}
	for _, target := range p.targets {
		if !slices.ContainsFunc(keys, target[0].Equal) {
			keys = append(keys, target[0])
		}
	}
	return keys
}

// dataAt plans the rest of a reference into data, from a place.
func (b *builder) dataAt(p place, keys ast.Ref) ir.Operand {
	switch {
	case p.node != nil && isGroup(p.node):
		return b.groupAt(p.node, len(p.path), keys)
	case p.node == nil && p.isReplaced:
		return b.follow(b.replacedAt(p), keys, b.member)
	case p.node == nil && len(p.targets) == 0:
		return b.follow(b.storedAt(p), keys, b.storedMember)
	case len(keys) == 0:
		return b.wholeAt(p)
	case isConstant(keys[0]):
		return b.dataAt(p.child(keys[0], b.value(keys[0])), keys[1:])
	case b.isKnown(keys[0]):
		return b.choose(p, b.value(keys[0]), keys[1:])
	}
	_, key := b.loop(b.keysAt(p))
	b.match(keys[0], key, valueLeads)
	return b.choose(p, key, keys[1:])
}

// choose goes on from a place by a key that is known only at run time.
func (b *builder) choose(p place, key ir.Operand, rest ast.Ref) ir.Operand {
	isNamed := b.undefinedLocal()
	return b.gather(func(found func(ir.Operand)) {
		for _, name := range p.namedKeys() {
			b.attempt(func() {
				constant := b.value(name)
				b.runtime("identical", key, constant)
				b.raiseFlag(isNamed)
				found(b.dataAt(p.child(name, constant), rest))
			})
		}
		b.emit(&ir.IsUndefinedStmt{Source: isNamed})
		found(b.dataAt(p.below(key), rest))
	})
}

// keysAt gives an array of a place's keys in the interpreter's order: those of plain data, and then those of rules.
func (b *builder) keysAt(p place) ir.Operand {
	plain := emit.Operand(b.plainAt(p))
	keys := b.arrayOf(func() ir.Operand {
		key, _ := b.loop(plain)
		return key
	})
	for _, name := range (place{node: p.node}).namedKeys() {
		b.attempt(func() {
			key := b.value(name)
			b.unless(func() { b.member(plain, key) })
			b.emit(&ir.ArrayAppendStmt{Array: b.inLocal(keys), Value: key})
		})
	}
	return keys
}

// wholeAt gives all that is at a place. Where plain data and a rule have the same path, the data wins.
func (b *builder) wholeAt(p place) ir.Operand {
	whole := b.plainAt(p)
	if p.node != nil {
		b.mergeUnder(whole, b.invoke(p.node, b.packageValue(p)))
	}
	b.emit(&ir.IsDefinedStmt{Source: whole})
	return emit.Operand(whole)
}

// packageValue plans the object that holds the values of all rules below a place.
func (b *builder) packageValue(p place) *Function {
	return b.variantOf(subject{p.node, "package"}, asked{}, Document, 0, func(b *builder) {
		b.definition(nil, func() {
			b.emit(&ir.MakeObjectStmt{Target: b.function.Return})
			b.insertRules(b.function.Return, p.node, p)
		})
	})
}

// A replaced package keeps the objects that its sub-packages make, as it does in the interpreter.
func (b *builder) insertRules(object ir.Local, node *ast.TreeNode, p place) {
	for i, name := range node.Sorted {
		child, key := node.Children[name], ast.NewTerm(name)
		if i > 0 && name.Compare(node.Sorted[i-1]) == 0 {
			// The interpreter merges the two values, drops the whole object or crashes.
			b.at = rulesOf(child)[0].Head.Location
			b.refuse("the keys %v and %v of these rules are equal; write them in the same way", node.Sorted[i-1], name)
		}
		// Only the length of the path is used, so no operand from the calling function is read here.
		below := p.child(key, ir.Operand{})
		if child.Hide || isGroup(child) && (below.isReplaced || holdsFunction(child)) {
			continue
		}
		b.attempt(func() {
			var value ir.Operand
			if isGroup(child) {
				value = b.groupAt(child, len(below.path), nil)
			} else {
				value = b.object()
				b.insertRules(b.inLocal(value), child, below)
			}
			b.emit(&ir.ObjectInsertStmt{Object: object, Key: b.value(key), Value: value})
		})
	}
}

// plainAt gives a local with the stored and replaced data at a place. It is undefined if there is none.
func (b *builder) plainAt(p place) ir.Local {
	stored := func() ir.Operand { return b.storedAt(p) }
	if !p.isReplaced && len(p.targets) == 0 {
		return b.optional(stored)
	}
	plain := b.optional(func() ir.Operand { return b.replacedAt(p) })
	if !p.isReplaced {
		b.attempt(func() { b.mergeUnder(plain, stored()) })
	}
	return plain
}

// mergeUnder adds to a local, which may be undefined, whatever it lacks of a value.
func (b *builder) mergeUnder(local ir.Local, value ir.Operand) {
	b.emit(&ir.ObjectMergeStmt{A: local, B: b.inLocal(value), Target: local})
}

func (b *builder) replacedAt(p place) ir.Operand {
	value := b.replacedRoot()
	for _, key := range p.path {
		value = b.member(value, key)
	}
	return value
}

func (b *builder) storedAt(p place) ir.Operand {
	value := b.storedRoot()
	if len(p.path) == 0 {
		b.ReadsAllData = true
		// OPA shows data.system only to a reference that names it.
		return b.callBuiltin(ast.ObjectRemove.Name, value, b.array(b.value(ast.NewTerm(ast.SystemDocumentKey))))
	}
	if key, isText := b.textOf(p.path[0]); isText {
		b.DataKeys[key] = true
	} else {
		b.ReadsAllData = true
	}
	for _, key := range p.path {
		value = b.storedMember(value, key)
	}
	return value
}

// A reference into stored data is a path of strings, so data.ports[22] finds the key "22" and data.list["0"] an item.
func (b *builder) storedMember(collection, key ir.Operand) ir.Operand {
	if text, isText := b.textOf(key); isText && strings.Trim(text, "0123456789+-.") != "" {
		return b.member(collection, key)
	}
	member := b.runtime("get_stored", collection, key)
	if _, varies := key.Value.(ir.Local); varies && b.isAsked {
		b.watch("stored_key", givenStoredKey, collection, key)
	}
	return member
}

func (b *builder) textOf(value ir.Operand) (text string, isText bool) {
	index, isText := value.Value.(ir.StringIndex)
	if isText {
		text = b.Static.Strings[index].Value
	}
	return text, isText
}
