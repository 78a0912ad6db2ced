package main

import (
	"maps"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
)

const sensitive = "sensitive"

// A resource has attributes that only its provider knows of. Its value is an open object: one with this member, which
// is unknown and stands for all of them.
const otherMembers = "\x00others"

func openObject(members map[string]cty.Value) cty.Value {
	open := map[string]cty.Value{otherMembers: cty.DynamicVal}
	maps.Copy(open, members)
	return cty.ObjectVal(open)
}

func isOpen(value cty.Value) bool { return hasMember(value, otherMembers) }

// isSet tells whether a value is known and is not null.
func isSet(value cty.Value) bool { return value.IsKnown() && !value.IsNull() }

func isMapping(value cty.Value) bool {
	return isSet(value) && (value.Type().IsObjectType() || value.Type().IsMapType())
}

func isSequence(value cty.Value) bool {
	return isSet(value) && (value.Type().IsTupleType() || value.Type().IsListType() || value.Type().IsSetType())
}

func hasMember(marked cty.Value, name string) bool {
	value, _ := marked.Unmark()
	if !isMapping(value) {
		return false
	}
	if value.Type().IsObjectType() {
		return value.Type().HasAttribute(name)
	}
	return value.HasIndex(cty.StringVal(name)).True()
}

// membersOf lists a mapping, and hands its marks down to its members.
func membersOf(marked cty.Value) map[string]cty.Value {
	members := map[string]cty.Value{}
	if value, marks := marked.Unmark(); isMapping(value) {
		for name, member := range value.AsValueMap() {
			members[name] = member.WithMarks(marks)
		}
	}
	return members
}

// itemsOf lists a sequence, and hands its marks down to its items.
func itemsOf(marked cty.Value) (items []cty.Value) {
	if value, marks := marked.Unmark(); isSequence(value) {
		for _, item := range value.AsValueSlice() {
			items = append(items, item.WithMarks(marks))
		}
	}
	return items
}

func textOf(marked cty.Value) (string, bool) {
	value, _ := marked.Unmark()
	if text, err := convert.Convert(value, cty.String); err == nil && isSet(text) {
		return text.AsString(), true
	}
	return "", false
}

func convertedOrKept(value cty.Value, wanted cty.Type) cty.Value {
	if converted, err := convertTo(value, wanted); err == nil {
		return converted
	}
	return value
}

// convertTo is cty's conversion, with two additions. An open object gains the attributes that the type asks for, as
// unknown. A collection is converted element by element, because cty's own way takes quadratic time.
func convertTo(marked cty.Value, wanted cty.Type) (cty.Value, error) {
	value, marks := marked.Unmark()
	switch {
	case value.Type().Equals(wanted):
		return marked, nil
	case isSet(value) && value.Type() == cty.Number && wanted == cty.String:
		value = cty.StringVal(numberText(value))
	case isMapping(value) && wanted.IsObjectType():
		members, open := membersOf(value), isOpen(value)
		for name, memberType := range wanted.AttributeTypes() {
			if member, isPresent := members[name]; isPresent {
				members[name] = convertedOrKept(member, memberType)
			} else if open {
				members[name] = cty.DynamicVal
			}
		}
		value = cty.ObjectVal(members)
	case isOpen(value) && wanted.IsMapType():
		value = cty.DynamicVal
	case isMapping(value) && wanted.IsMapType() && value.LengthInt() > 0:
		members := membersOf(value)
		for name, member := range members {
			members[name] = convertedOrKept(member, wanted.ElementType())
		}
		if value = cty.ObjectVal(members); cty.CanMapVal(members) {
			value = cty.MapVal(members)
		}
	case isSequence(value) && !value.Type().IsSetType() && (wanted.IsListType() || wanted.IsSetType()) && value.LengthInt() > 0:
		items := itemsOf(value)
		for i, item := range items {
			items[i] = convertedOrKept(item, wanted.ElementType())
		}
		if value = cty.TupleVal(items); cty.CanListVal(items) {
			value = cty.ListVal(items)
		}
	}
	converted, err := convert.Convert(value, wanted)
	if err != nil {
		return cty.DynamicVal, err
	}
	return converted.WithMarks(marks), nil
}
