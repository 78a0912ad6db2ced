package main

import (
	"maps"
	"slices"

	"github.com/zclconf/go-cty/cty"
)

// Most resources are written with Terraform's plugin SDK, which reads a list, a set or a map as unknown if one of its
// members is (ResourceConfig.get and ConfigFieldReader.readMap). It keeps a block with an unknown attribute. Other
// resources keep the known members, but nothing in the source tells the two kinds apart.

// The block that stands for an unknown number of them has this member, which no expression can name.
const standInMember = "\x00stand-in"

// withoutDoubts makes each such collection in a resource or a nested block unknown, and each value that its provider may
// change. It tells whether there was any.
func withoutDoubts(place string, block map[string]cty.Value) (sure map[string]cty.Value, isChanged bool) {
	sure = maps.Clone(block)
	for name, value := range block {
		if !value.IsKnown() || isOpen(value) || name == "timeouts" {
			continue
		}
		inner := place + "." + name
		known, items := attributeAt(inner), itemsOf(value)
		if known.kind != "block" && hasUnknownMember(value) || known.doubt != nil && known.doubt(value, block) {
			_, marks := value.UnmarkDeep()
			sure[name], isChanged = unknown.WithMarks(marks), true
			continue
		}
		isInnerChanged := false
		for i, item := range items {
			if members, isItemChanged := withoutDoubts(inner, membersOf(item)); isItemChanged {
				items[i], isInnerChanged = cty.ObjectVal(members), true
			}
		}
		if isInnerChanged {
			sure[name], isChanged = cty.TupleVal(items), true
		}
	}
	return sure, isChanged
}

// A mapping that holds collections is no map of the SDK's, whose members are strings, numbers or booleans.
func hasUnknownMember(collection cty.Value) bool {
	for _, member := range membersOf(collection) {
		if isMapping(member) || isSequence(member) {
			return false
		}
	}
	return isMapping(collection) && !collection.IsWhollyKnown() || slices.ContainsFunc(itemsOf(collection), func(item cty.Value) bool {
		return !item.IsKnown() || isOpen(item) || hasMember(item, standInMember)
	})
}
