package main

import (
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// asPlanned changes a resource's values as its provider would when planning, as far as that is known.
func (m *module) asPlanned(resource *hclsyntax.Block, values map[string]cty.Value) map[string]cty.Value {
	// In every provider, this block is one object and not a list of them.
	if timeouts := itemsOf(memberOrNull(values, "timeouts")); len(timeouts) == 1 {
		values["timeouts"] = timeouts[0]
	}
	if isSchemaless(resource.Labels[0]) {
		return values
	}
	planned := plannedBody(resource.Labels[0], values)
	m.addTags(resource, planned)
	return planned
}

// isSchemaless tells whether nothing is known about a resource type, so that its values stay as they are written.
func isSchemaless(resourceType string) bool {
	provider, _, _ := strings.Cut(resourceType, "_")
	return provider != "aws" && provider != "azurerm" && provider != "google"
}

// place is a resource type and then the names of nested blocks, as in "aws_instance.root_block_device".
func plannedBody(place string, values map[string]cty.Value) map[string]cty.Value {
	planned := map[string]cty.Value{}
	maps.Copy(planned, whenOmitted[place])
	for name, written := range values {
		// Providers plan an empty list or map as if it were left out, and a write-only attribute too.
		if value := plannedValue(place+"."+name, written); !isEmpty(value) && !value.IsNull() && !strings.HasSuffix(name, "_wo") {
			planned[name] = value
		}
	}
	return planned
}

func plannedValue(place string, value cty.Value) cty.Value {
	attribute, items := attributeAt(place), itemsOf(value)
	// The list may be a set, in which unknown members may turn out to be the same.
	if len(items) > 0 && !slices.ContainsFunc(items, cty.Value.IsKnown) {
		return asUnknown(value)
	}
	if !slices.ContainsFunc(items, isMapping) {
		if value = asKind(attribute.kind, value); attribute.rewrite != nil {
			value = attribute.rewrite(value)
		}
		return withoutDoubtfulRepeats(attribute.kind, value)
	}
	for i, item := range items {
		if isMapping(item) {
			items[i] = cty.ObjectVal(plannedBody(place, membersOf(item)))
		}
		if isEmpty(items[i]) && emptyBlocksDropped[place] {
			return asUnknown(value)
		}
	}
	if attribute.kind == "block" && len(items) == 1 {
		return items[0]
	}
	return withoutDoubtfulRepeats(attribute.kind, cty.TupleVal(items))
}

// An attribute is what is known about one place.
type attribute struct {
	kind    string
	rewrite change
	doubt   doubt
}

var attributes = map[string]attribute{}

func attributeAt(place string) attribute {
	found, isKept := attributes[place]
	if !isKept && !isSchemaless(place) {
		found = attribute{kind: kindOf(place), rewrite: rewriteOf(place)}
		found.doubt = doubtOf(place, found)
		attributes[place] = found
	}
	return found
}

func isEmpty(marked cty.Value) bool {
	value, _ := marked.Unmark()
	return (isSequence(value) || isMapping(value)) && value.LengthInt() == 0
}

// A set drops what is repeated in it and a list does not, so a repeat makes a value of neither known kind unknown.
func withoutDoubtfulRepeats(kind string, value cty.Value) cty.Value {
	items := itemsOf(value)
	if len(items) < 2 || strings.HasPrefix(kind, "list") {
		return value
	}
	seen := map[rawJSON]bool{}
	distinct := slices.DeleteFunc(slices.Clone(items), func(item cty.Value) bool {
		if !item.IsWhollyKnown() {
			return false
		}
		key := encoded(split(item).known)
		isRepeat := seen[key]
		seen[key] = true
		return isRepeat
	})
	switch {
	case len(distinct) == len(items):
		return value
	case strings.HasPrefix(kind, "set"):
		return cty.TupleVal(distinct)
	}
	return asUnknown(value)
}

func asUnknown(value cty.Value) cty.Value { return unknown.WithSameMarks(value) }
