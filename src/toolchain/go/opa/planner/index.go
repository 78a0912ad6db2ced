package planner

import (
	"reflect"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// ruleIndex is what OPA's rule index asks before the interpreter runs each body of a group.
//
// The index can change an answer, and what it asks of one body depends on all the others. So it is read from
// the private fields of the trie that OPA built (ast/index.go), which cannot drift from the interpreter as a copy could.
type ruleIndex map[*ast.Rule]*admission

// admission lets a body run if all the tests on one of its paths hold, and all its memberships do.
type admission struct {
	paths       [][]*indexTest
	memberships []membership
}

// indexTest holds if the value at a reference is any of those listed. One that lists nothing holds for every value.
type indexTest struct {
	ref                                  ast.Ref
	scalars, members, prefixes, suffixes []*ast.Term
	// In these arrays a variable stands for any item. A string is also tried, split at each set of delimiters.
	arrays     [][]*ast.Term
	delimiters []string
}

// membership holds if the value at key, or with `each` any member of that value, is a key of one of the collections.
type membership struct {
	key         ast.Ref
	collections []ast.Ref
	each        bool
}

func (t *indexTest) acceptsAll() bool {
	return len(t.scalars)+len(t.members)+len(t.prefixes)+len(t.suffixes)+len(t.arrays) == 0
}

// admissionOf says what the index asks before it lets a rule or an `else` run.
func (p *planner) admissionOf(branch *ast.Rule) *admission {
	group := p.graph.owners[branch]
	if p.indexes[group] == nil {
		p.indexes[group] = readIndex(reflect.ValueOf(group.Index))
	}
	if found := p.indexes[group][branch]; found != nil {
		return found
	}
	return &admission{paths: [][]*indexTest{nil}}
}

type trieReader []admission

func readIndex(index reflect.Value) ruleIndex {
	rules := field[[]*ast.Rule](index, "rules")
	admissions := make(trieReader, len(rules))
	admissions.readNode(private(index, "root"), nil)

	refs := field[[]ast.Ref](index, "requiredRefs")
	for id, positions := range field[map[int32][]int32](index, "required") {
		for _, position := range positions {
			for i, path := range admissions[id].paths {
				admissions[id].paths[i] = append(slices.Clip(path), &indexTest{ref: refs[position]})
			}
		}
	}
	// The interpreter leaves the memberships out where it would stop at the first body that holds.
	if !field[bool](index, "mayEarlyExit") {
		for id, list := range private(index, "memberships").Seq2() {
			for _, m := range list.Seq2() {
				read := membership{field[ast.Ref](m, "key"), field[[]ast.Ref](m, "collections"), field[bool](m, "each")}
				admissions[id.Int()].memberships = append(admissions[id.Int()].memberships, read)
			}
		}
	}
	byRule := ruleIndex{}
	for id, rule := range rules {
		byRule[rule] = &admissions[id]
	}
	return byRule
}

func (r trieReader) readNode(node reflect.Value, path []*indexTest) {
	if node.IsNil() {
		return
	}
	for _, id := range field[[]int32](node, "rules") {
		r[id].add(path)
	}
	level := private(node, "next")
	if level.IsNil() {
		return
	}
	r.readNode(private(level, "undefined"), path)
	for _, edge := range edgesOf(level) {
		r.readNode(edge.child, append(slices.Clip(path), edge.test))
	}
}

// add joins paths that differ only in the values of their last test, as the members of `kind in {…}` do.
func (a *admission) add(path []*indexTest) {
	if last := len(path) - 1; last >= 0 && len(a.paths) > 0 {
		earlier := a.paths[len(a.paths)-1]
		if len(earlier) == len(path) && slices.Equal(earlier[:last], path[:last]) && earlier[last].canInclude(path[last]) {
			earlier[last].include(path[last])
			return
		}
	}
	if last := len(path) - 1; last >= 0 {
		// The copy is this rule's own, so that more values can be joined to it.
		own := &indexTest{ref: path[last].ref, delimiters: path[last].delimiters}
		own.include(path[last])
		path = append(path[:last:last], own)
	}
	a.paths = append(a.paths, path)
}

func (t *indexTest) canInclude(other *indexTest) bool {
	return t.ref.Equal(other.ref) && slices.Equal(t.delimiters, other.delimiters) && !t.acceptsAll() && !other.acceptsAll()
}

func (t *indexTest) include(other *indexTest) {
	t.scalars, t.members = append(t.scalars, other.scalars...), append(t.members, other.members...)
	t.prefixes, t.suffixes = append(t.prefixes, other.prefixes...), append(t.suffixes, other.suffixes...)
	t.arrays = append(t.arrays, other.arrays...)
}
