// Package portable works out what rules need in order to run away from their files: the kinds of Kubernetes object
// that they can report on, and the Rego and data that they use.
package portable

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// Root is some definitions of a set, or else all that Ref leads to.
type Root struct {
	Rules []*ast.Rule
	Ref   ast.Ref
}

// Kinds lists the kinds of input for which something can be so. Nil stands for every kind.
type Kinds []string

func (kinds Kinds) and(others Kinds) Kinds {
	if kinds == nil {
		return others
	}
	return slices.DeleteFunc(slices.Clone(kinds), func(kind string) bool { return others != nil && !slices.Contains(others, kind) })
}

func (kinds Kinds) or(others Kinds) Kinds {
	if kinds == nil || others == nil {
		return nil
	}
	all := append(slices.Clone(kinds), others...)
	slices.Sort(all)
	return slices.Compact(all)
}

func kindsAmong(terms []*ast.Term) Kinds {
	kinds := Kinds{}
	for _, term := range terms {
		if text, ok := term.Value.(ast.String); ok {
			kinds = append(kinds, string(text))
		}
	}
	return kinds.or(Kinds{})
}

type role int

const (
	noRole role = iota
	theInput
	// An item of the Kubernetes library's `objects`, which has the input's `kind`, and the input as its `value`.
	theEntry
	theKind
)

// value is what is certain about a term. The zero value says nothing.
type value struct {
	// The kinds for which the term can be defined, be other than false, and have members.
	defined, truthy, filled Kinds
	role                    role
	// The term is one of these.
	constants []*ast.Term
	// The term is an array of exactly these.
	items []value
	// What holds for each of the term's members.
	member *value
}

func constant(terms ...*ast.Term) value {
	found := value{constants: terms, truthy: Kinds{}, filled: Kinds{}}
	for _, term := range terms {
		if term.Value != ast.Boolean(false) {
			found.truthy = nil
		}
		if keys, _ := entriesOf(term); len(keys) > 0 {
			found.filled = nil
		}
	}
	return found
}

func entriesOf(term *ast.Term) (keys, members []*ast.Term) {
	switch collection := term.Value.(type) {
	case *ast.Array:
		for i := range collection.Len() {
			keys, members = append(keys, ast.IntNumberTerm(i)), append(members, collection.Elem(i))
		}
	case ast.Set:
		return collection.Slice(), collection.Slice()
	case ast.Object:
		collection.Foreach(func(key, member *ast.Term) { keys, members = append(keys, key), append(members, member) })
	}
	return keys, members
}

// onlyFor describes a term that is undefined for other kinds.
func (v value) onlyFor(kinds Kinds) value {
	v.defined, v.truthy, v.filled = v.defined.and(kinds), v.truthy.and(kinds), v.filled.and(kinds)
	return v
}

// either describes a term that is one of the alternatives.
func either(alternatives ...value) value {
	if len(alternatives) == 0 {
		return value{}.onlyFor(Kinds{})
	}
	all := alternatives[0]
	for _, next := range alternatives[1:] {
		both := value{defined: all.defined.or(next.defined), truthy: all.truthy.or(next.truthy), filled: all.filled.or(next.filled)}
		if all.role == next.role {
			both.role = all.role
		}
		if all.constants != nil && next.constants != nil {
			both.constants = slices.Concat(all.constants, next.constants)
		}
		if len(all.items) == len(next.items) {
			for i := range all.items {
				both.items = append(both.items, either(all.items[i], next.items[i]))
			}
		}
		if all.member != nil && next.member != nil {
			member := either(*all.member, *next.member)
			both.member = &member
		}
		all = both
	}
	return all
}

// at describes the member under a key.
func (v value) at(key value) value {
	var name ast.Value
	if len(key.constants) == 1 {
		name = key.constants[0].Value
	}
	var found value
	switch {
	case (v.role == theInput || v.role == theEntry) && name == ast.String("kind"):
		found.role = theKind
	case v.role == theEntry && name == ast.String("value"):
		found.role = theInput
	case v.constants != nil:
		found = v.constantAt(key, name)
	case v.items != nil:
		found = either(v.items...)
		if number, ok := name.(ast.Number); ok {
			if i, ok := number.Int(); ok && i >= 0 && i < len(v.items) {
				found = v.items[i]
			}
		}
	case v.member != nil:
		found = *v.member
	}
	return found.onlyFor(v.filled.and(key.defined))
}

func (v value) constantAt(key value, name ast.Value) value {
	var keys, members []*ast.Term
	for _, collection := range v.constants {
		ownKeys, ownMembers := entriesOf(collection)
		for i, own := range ownKeys {
			if name == nil || own.Value.Compare(name) == 0 {
				keys, members = append(keys, own), append(members, ownMembers[i])
			}
		}
	}
	if key.role == theKind {
		return constant(members...).onlyFor(kindsAmong(keys))
	}
	return constant(members...)
}

// kindsIfEqual gives the kinds for which two terms can be equal.
func kindsIfEqual(a, b value) Kinds {
	if b.role == theKind {
		a, b = b, a
	}
	kinds := a.defined.and(b.defined)
	if a.role == theKind && b.constants != nil {
		return kinds.and(kindsAmong(b.constants))
	}
	return kinds.and(a.truthyIfEqual(b)).and(b.truthyIfEqual(a))
}

func (v value) truthyIfEqual(other value) Kinds {
	if len(other.constants) == 1 && other.constants[0].Value == ast.Boolean(true) {
		return v.truthy
	}
	return nil
}
