package main

import (
	"reflect"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
)

// A namespace is the value of a reference's first name, such as `local` or `aws_vpc`. Its members are evaluated only
// when they are asked for, so no dependency graph is needed and an expression costs only what it refers to.
type namespace struct {
	module *module
	name   string
}

var namespaceType = cty.Capsule("namespace", reflect.TypeFor[namespace]())

// steps takes the place of all the steps of a traversal, to follow them through namespaces and open objects.
type steps struct {
	hcl.TraverseAttr
	all hcl.Traversal
}

func stepsOf(traversal hcl.Traversal) steps {
	return steps{hcl.TraverseAttr{SrcRange: traversal.SourceRange()}, traversal}
}

func (path steps) TraversalStep(value cty.Value) (cty.Value, hcl.Diagnostics) {
	rest := path.all
	if value.Type() == namespaceType {
		space := value.EncapsulatedValue().(*namespace)
		if value, rest = space.module.resolve(space.name, rest); value == cty.NilVal {
			return cty.DynamicVal, failure("this refers to something that is not declared", path.SrcRange)
		}
	}
	for _, step := range rest {
		if name, isName := nameOfStep(step); isName && isOpen(value) && !hasMember(value, name) {
			return cty.DynamicVal.WithSameMarks(value), nil
		}
		var diagnostics hcl.Diagnostics
		if value, diagnostics = step.TraversalStep(value); diagnostics.HasErrors() {
			return cty.DynamicVal, diagnostics
		}
	}
	return value, nil
}

func nameOfStep(step hcl.Traverser) (string, bool) {
	switch step := step.(type) {
	case hcl.TraverseAttr:
		return step.Name, true
	case hcl.TraverseIndex:
		if step.Key.Type() == cty.String {
			return textOf(step.Key)
		}
	}
	return "", false
}

// resolve evaluates the declaration that a reference starts with, and gives the steps that are left.
// The value is cty.NilVal when there is no such declaration.
func (m *module) resolve(space string, rest hcl.Traversal) (cty.Value, hcl.Traversal) {
	name := space
	for range namesNeeded(space) - 1 {
		if len(rest) == 0 {
			return cty.NilVal, nil
		}
		step, _ := nameOfStep(rest[0])
		name, rest = name+"."+step, rest[1:]
	}
	name = strings.TrimPrefix(name, "resource.")
	if local := m.locals[strings.TrimPrefix(name, "local.")]; space == "local" && local != nil {
		return m.once(name, local.SrcRange, func() cty.Value { return m.boundedValue(local.Expr, m.context) }), rest
	}
	switch {
	case m.blocks[name] == nil:
		return cty.NilVal, nil
	case space == "var":
		return m.variable(name), rest
	case space == "module":
		return m.moduleReference(name, rest)
	}
	return m.resource(name), rest
}

// namesNeeded counts the names in the shortest reference that starts with this one.
func namesNeeded(first string) int {
	if first == "data" || first == "ephemeral" || first == "resource" {
		return 3
	}
	return 2
}

// prefixesOf writes a traversal up to each of its steps: a, a.b, a.b[0].
func prefixesOf(traversal hcl.Traversal) []string {
	prefixes := []string{traversal.RootName()}
	rest := traversal[1:]
	if len(rest) == 1 {
		if path, isPrepared := rest[0].(steps); isPrepared {
			rest = path.all
		}
	}
	for _, step := range rest {
		last := prefixes[len(prefixes)-1]
		switch step := step.(type) {
		case hcl.TraverseAttr:
			prefixes = append(prefixes, last+"."+step.Name)
		case hcl.TraverseIndex:
			prefixes = append(prefixes, last+indexText(step.Key))
		}
	}
	return prefixes
}
