package planner

import (
	"reflect"
	"slices"

	"github.com/open-policy-agent/opa/internal/prefixtrie"
	"github.com/open-policy-agent/opa/v1/ast"
)

// edge leads from a level of OPA's trie to a node, if its test holds.
type edge struct {
	child reflect.Value
	test  *indexTest
}

// edgesOf gives one edge for each node below a level, with all the values that lead to that node.
func edgesOf(level reflect.Value) (edges []edge) {
	blank := indexTest{ref: field[ast.Ref](level, "ref")}
	for _, mapper := range private(level, "mappers").Seq2() {
		blank.delimiters = append(blank.delimiters, field[string](mapper, "Key"))
	}
	tests := map[uintptr]*indexTest{}
	testFor := func(child reflect.Value) *indexTest {
		if tests[child.Pointer()] == nil {
			test := blank
			tests[child.Pointer()], edges = &test, append(edges, edge{child, &test})
		}
		return tests[child.Pointer()]
	}

	testFor(private(level, "any"))
	readTables := func(scalars, members reflect.Value) {
		eachChild(scalars, func(key *ast.Term, child reflect.Value) {
			testFor(child).include(&indexTest{scalars: []*ast.Term{key}})
		})
		eachChild(members, func(key *ast.Term, child reflect.Value) {
			testFor(child).include(&indexTest{members: []*ast.Term{key}})
		})
	}
	readTables(private(level, "scalars"), private(level, "members"))
	if alternatives := private(level, "alternatives"); !alternatives.IsNil() {
		readTables(private(alternatives, "values"), private(alternatives, "members"))
	}
	eachAffix(private(level, "prefixes"), "", func(prefix string, child reflect.Value) {
		testFor(child).prefixes = []*ast.Term{ast.StringTerm(prefix)}
	})
	eachAffix(private(level, "suffixes"), "", func(reversed string, child reflect.Value) {
		testFor(child).suffixes = []*ast.Term{ast.StringTerm(prefixtrie.Reverse(reversed))}
	})
	eachArray(private(level, "array"), nil, func(items []*ast.Term, child reflect.Value) {
		testFor(child).arrays = [][]*ast.Term{items}
	})
	return edges
}

// eachChild goes through a util.HasherMap from values to one node or several. It sorts them, so that plans repeat.
func eachChild(hashMap reflect.Value, visit func(key *ast.Term, child reflect.Value)) {
	if hashMap.IsNil() {
		return
	}
	var entries []reflect.Value
	for _, entry := range private(hashMap, "table").Seq2() {
		for ; !entry.IsNil(); entry = private(entry, "next") {
			entries = append(entries, entry)
		}
	}
	keyOf := func(entry reflect.Value) ast.Value { return field[ast.Value](entry, "k") }
	slices.SortFunc(entries, func(a, b reflect.Value) int { return keyOf(a).Compare(keyOf(b)) })
	for _, entry := range entries {
		key, children := ast.NewTerm(keyOf(entry)), private(entry, "v")
		if children.Kind() != reflect.Slice {
			visit(key, children)
			continue
		}
		for _, child := range children.Seq2() {
			visit(key, child)
		}
	}
}

func eachAffix(trie reflect.Value, start string, visit func(affix string, child reflect.Value)) {
	if trie.IsNil() {
		return
	}
	if child := private(trie, "child"); !child.IsNil() {
		visit(start, child)
	}
	for _, branch := range private(trie, "edges").Seq2() {
		affix := start + field[string](branch, "label")
		if leaf := private(branch, "leaf"); !leaf.IsNil() {
			visit(affix, leaf)
		}
		eachAffix(private(branch, "node"), affix, visit)
	}
}

func eachArray(trie reflect.Value, start []*ast.Term, visit func(items []*ast.Term, child reflect.Value)) {
	if trie.IsNil() {
		return
	}
	if end := private(trie, "end"); !end.IsNil() {
		visit(start, end)
	}
	descend := func(item *ast.Term, rest reflect.Value) { eachArray(rest, append(slices.Clip(start), item), visit) }
	descend(ast.Wildcard, private(trie, "any"))
	eachChild(private(trie, "scalars"), descend)
}

// private reads an unexported field. It panics if another release of OPA has renamed the field.
func private(owner reflect.Value, name string) reflect.Value {
	value := reflect.Indirect(owner).FieldByName(name)
	return reflect.NewAt(value.Type(), value.Addr().UnsafePointer()).Elem()
}

func field[Type any](owner reflect.Value, name string) Type {
	return private(owner, name).Interface().(Type)
}
