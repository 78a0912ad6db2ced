package planner

import (
	"regexp"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// asksNothing says whether the index lets a body run whatever the input is.
func (a *admission) asksNothing() bool {
	return len(a.memberships) == 0 && slices.ContainsFunc(a.paths, func(path []*indexTest) bool { return len(path) == 0 })
}

// requireAdmission goes on if the interpreter's rule index would let a body run. It binds nothing and leaves no loop open.
func (b *builder) requireAdmission(a *admission) {
	var paths []func()
	for _, path := range a.paths {
		paths = append(paths, func() {
			for _, test := range path {
				b.requireIndexTest(test)
			}
		})
	}
	b.requireSolution(paths...)
	for _, m := range a.memberships {
		var collections []func()
		for _, collection := range m.collections {
			collections = append(collections, func() { b.requireKeyOf(collection, m) })
		}
		b.requireSolution(collections...)
	}
}

// resolve reads a reference of the index, in which `args` holds a function's arguments.
func (b *builder) resolve(ref ast.Ref) ir.Operand {
	if ref[0].Equal(ast.FunctionArgRootDocument) {
		position, _ := ref[1].Value.(ast.Number).Int()
		return emit.Operand(b.function.Params[emit.ImplicitParams+position])
	}
	return b.reference(ref)
}

// The index looks for a key exactly as it is, so here the number 22 does not find the stored key "22".
func (b *builder) requireKeyOf(ref ast.Ref, m membership) {
	key := b.resolve(m.key)
	if m.each {
		_, key = b.loop(key)
	}
	container := b.plainAt(b.rootPlace().child(ref[1], b.value(ref[1])))
	b.emit(&ir.IsDefinedStmt{Source: container})
	collection := b.follow(emit.Operand(container), ref[2:], b.member)
	b.unless(func() {
		b.requireOneOf(&ir.IsObjectStmt{Source: collection}, &ir.IsSetStmt{Source: collection})
		b.unless(func() { b.member(collection, key) })
	})
}

func (b *builder) requireIndexTest(test *indexTest) {
	value := b.resolve(test.ref)
	if test.acceptsAll() {
		return
	}
	var ways []func()
	anyMember := func() ir.Operand {
		_, member := b.loop(value)
		return member
	}
	if len(test.scalars) > 0 {
		ways = append(ways, func() { b.requireAmong(value, test.scalars) })
	}
	if len(test.members) > 0 {
		ways = append(ways, func() { b.requireAmong(anyMember(), test.members) })
	}
	addAffixes := func(builtin *ast.Builtin, affixes []*ast.Term) {
		if len(affixes) > 0 {
			ways = append(ways,
				func() { b.requireOfString(builtin, value, value, b.value(ast.ArrayTerm(affixes...))) },
				func() {
					member := anyMember()
					b.requireOfString(builtin, member, member, b.value(ast.ArrayTerm(affixes...)))
				})
		}
	}
	addAffixes(ast.AnyPrefixMatch, test.prefixes)
	addAffixes(ast.AnySuffixMatch, test.suffixes)
	for _, items := range test.arrays {
		ways = append(ways, func() { b.requireItems(value, items) })
		for _, delimiters := range test.delimiters {
			if pattern, canHold := splitsInto(items, delimiters); canHold {
				ways = append(ways, func() { b.requireOfString(ast.RegexMatch, value, b.text(pattern), value) })
			}
		}
	}
	b.requireSolution(ways...)
}

func (b *builder) requireAmong(value ir.Operand, constants []*ast.Term) {
	if len(constants) == 1 {
		b.emit(&ir.EqualStmt{A: value, B: b.value(constants[0])})
	} else {
		b.member(b.value(ast.SetTerm(constants...)), value)
	}
}

// requireOfString makes a call only for a string, so that it cannot raise an error.
func (b *builder) requireOfString(builtin *ast.Builtin, text ir.Operand, args ...ir.Operand) {
	b.requireTruth(b.callBuiltin(ast.IsString.Name, text))
	b.requireTruth(b.callBuiltin(builtin.Name, args...))
}

func (b *builder) requireItems(array ir.Operand, items []*ast.Term) {
	b.emit(&ir.IsArrayStmt{Source: array})
	b.requireLength(array, len(items))
	for i, item := range items {
		if !isVariable(item) {
			b.emit(&ir.EqualStmt{A: b.member(array, b.integer(i)), B: b.value(item)})
		}
	}
}

// splitsInto gives a pattern for the strings that the index splits into some items. It does not split after a backslash.
func splitsInto(items []*ast.Term, delimiters string) (pattern string, canHold bool) {
	class := strings.ReplaceAll(regexp.QuoteMeta(delimiters), "-", `\-`)
	var parts []string
	for i, item := range items {
		part := `(?:[^\\` + class + `]|\\.)*`
		if i == len(items)-1 {
			part += `\\?`
		}
		if text, isText := item.Value.(ast.String); isText && regexp.MustCompile(`(?s)^`+part+`$`).MatchString(string(text)) {
			part = regexp.QuoteMeta(string(text))
		} else if !isVariable(item) {
			return "", false
		}
		parts = append(parts, part)
	}
	return `(?s)^` + strings.Join(parts, "["+class+"]") + `$`, len(items) == 1 || len(items) > 1 && delimiters != ""
}
