package main

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// asPlanned changes a resource's values as its provider would when planning, as far as schema_facts.go tells.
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
	for name, value := range values {
		// Providers plan an empty list or map as if it were left out.
		if !isEmpty(value) && !value.IsNull() {
			planned[name] = plannedValue(place+"."+name, name, value)
		}
	}
	return planned
}

func plannedValue(place, name string, value cty.Value) cty.Value {
	items := itemsOf(value)
	// The list may be a set, in which unknown members may turn out to be the same.
	if len(items) > 0 && !slices.ContainsFunc(items, cty.Value.IsKnown) {
		return asUnknown(value)
	}
	if slices.ContainsFunc(items, isMapping) {
		for i, item := range items {
			if isMapping(item) {
				items[i] = cty.ObjectVal(plannedBody(place, membersOf(item)))
			}
			if isEmpty(items[i]) && emptyBlocksDropped[place] {
				return asUnknown(value)
			}
		}
		return withoutDoubtfulRepeats(name, cty.TupleVal(items))
	}
	change, isKnown := attributeChanges[place]
	if !isKnown {
		change = changeByName(name)
		attributeChanges[place] = change
	}
	return withoutDoubtfulRepeats(name, change(value))
}

func isEmpty(marked cty.Value) bool {
	value, _ := marked.Unmark()
	return (isSequence(value) || isMapping(value)) && value.LengthInt() == 0
}

// A set drops what is repeated in it and a list does not, so a repeat makes a value of neither known kind unknown.
func withoutDoubtfulRepeats(name string, value cty.Value) cty.Value {
	items := itemsOf(value)
	if len(items) < 2 || listNames.MatchString(name) {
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
	case setNames[name]:
		return cty.TupleVal(distinct)
	}
	return asUnknown(value)
}

// A change is what a provider does to the value of an attribute.
type change func(cty.Value) cty.Value

type convention struct {
	names *regexp.Regexp
	change
}

func changeByName(name string) change {
	for _, each := range conventions {
		if each.names.MatchString(name) {
			return each.change
		}
	}
	return unchanged
}

func unchanged(value cty.Value) cty.Value { return value }

func asUnknown(value cty.Value) cty.Value { return unknown.WithSameMarks(value) }

func secret(value cty.Value) cty.Value {
	if value.Type() != cty.String {
		return value
	}
	return value.Mark(sensitive)
}

func as(wanted cty.Type) change {
	return func(value cty.Value) cty.Value { return convertedOrKept(value, wanted) }
}

// Strings other than "true" and "false" are left alone, although cty would take "1" for true.
func asBool(value cty.Value) cty.Value {
	if text, _ := textOf(value); text != "true" && text != "false" {
		return value
	}
	return convertedOrKept(value, cty.Bool)
}

func numberAsText(value cty.Value) cty.Value {
	if value.Type() != cty.Number {
		return value
	}
	return convertedOrKept(value, cty.String)
}

// asStringSet sorts and removes repeats. A set that is partly unknown stays as it is, so that the rest is checked.
func asStringSet(value cty.Value) cty.Value {
	if !value.IsWhollyKnown() {
		return value
	}
	return convertedOrKept(value, cty.Set(cty.String))
}

func ofKnownText(rewrite func(string) string) change {
	return func(value cty.Value) cty.Value {
		if text, isText := textOf(value); isText {
			return cty.StringVal(rewrite(text)).WithSameMarks(value)
		}
		return value
	}
}

func compactJSON(text string) string {
	var value any
	if json.Unmarshal([]byte(text), &value) != nil {
		return text
	}
	compact, _ := json.Marshal(value)
	return string(compact)
}

// Inline IAM policies are compact too, but start with their version.
func versionFirst(text string) string {
	compact := compactJSON(text)
	if rest, hasVersion := strings.CutSuffix(compact, `,"Version":"2012-10-17"}`); hasVersion {
		return `{"Version":"2012-10-17",` + rest[1:] + "}"
	}
	return compact
}

func protocolName(text string) string {
	if name, isKnown := map[string]string{"all": "-1", "1": "icmp", "6": "tcp", "17": "udp", "58": "icmpv6"}[strings.ToLower(text)]; isKnown {
		return name
	}
	return strings.ToLower(text)
}
