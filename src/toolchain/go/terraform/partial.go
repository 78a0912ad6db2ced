package main

import (
	"slices"

	"github.com/zclconf/go-cty/cty"
)

// Most resources are written with Terraform's plugin SDK, which reads a list, a set or a map as unknown if one of its
// members is (ResourceConfig.get and ConfigFieldReader.readMap). It keeps a block with an unknown attribute. Other
// resources keep the known members, but nothing in the source tells the two kinds apart.

// The block that stands for an unknown number of them has this member, which no expression can name.
const standInMember = "\x00stand-in"

// withWholeUnknowns makes each such collection in a resource or a nested block unknown, and tells whether there was one.
func withWholeUnknowns(block map[string]cty.Value) (planned map[string]cty.Value, isChanged bool) {
	planned = make(map[string]cty.Value, len(block))
	for name, value := range block {
		planned[name] = value
		if !value.IsKnown() || value.IsWhollyKnown() || isOpen(value) || name == "timeouts" {
			continue
		}
		if hasUnknownMember(value) {
			_, marks := value.UnmarkDeep()
			planned[name], isChanged = unknown.WithMarks(marks), true
			continue
		}
		items := itemsOf(value)
		for i, item := range items {
			if inner, isInnerChanged := withWholeUnknowns(membersOf(item)); isInnerChanged {
				items[i], isChanged = cty.ObjectVal(inner), true
			}
		}
		if len(items) > 0 {
			planned[name] = cty.TupleVal(items)
		}
	}
	return planned, isChanged
}

// A mapping that holds collections is no map of the SDK's, whose members are strings, numbers or booleans.
func hasUnknownMember(collection cty.Value) bool {
	for _, member := range membersOf(collection) {
		if isMapping(member) || isSequence(member) {
			return false
		}
	}
	return isMapping(collection) || slices.ContainsFunc(itemsOf(collection), func(item cty.Value) bool {
		return !item.IsKnown() || isOpen(item) || hasMember(item, standInMember)
	})
}
