# A reading is one value of a field that is not fine. Its state is "fault", or why that cannot be told.
package policycheck.yaml_checks

# The values that meet a `condition`, or that fall short of an `expect`.
readings(resource, condition) := [reading |
	some node in _nodes(resource, condition.field)
	some item in _tested(resource, condition, node)
	value := _or_default(resource, condition.field, item.value)
	reading := {
		"state": _state(resource, condition, item, value),
		"condition": condition,
		"value": value,
		"path": item.path,
		"picks": item.picks,
	}
]

_tested(resource, condition, node) := _items(resource, node, []) if {
	condition.opens_lists
	is_array(node.value)
	node.value != []
} else := [node]

_or_default(resource, field, value) := field.defaults[resource.type] if {
	value == null
	not _is_bare(resource, field)
} else := value

# Undefined when the value is fine.
_state(resource, condition, node, value) := "unknown" if {
	_is_unknown(resource, condition, node)
} else := "fault" if {
	_is_fault(resource, condition, node, value)
} else := "bare" if {
	value == null
	_is_bare(resource, condition.field)
} else := "incomparable" if {
	value != null
	condition.test == "ordered"
	not _is_on_scale(condition.value.scale, value)
}

_is_on_scale(scale, value) if _ = _rank(scale, value)

_is_fault(resource, condition, node, value) if {
	not condition.expected
	not node.vacant
	_meets(value, condition, _folds(resource, condition))
}

_is_fault(resource, condition, _, value) if {
	condition.expected
	_meets(value, condition, _folds(resource, condition)) == false
}

_folds(resource, condition) := resource.family in condition.field.caseless

_is_unknown(resource, _, node) if _marks(resource.unknown, node.path)

_is_unknown(resource, condition, node) if {
	condition.reads_within
	_marks_part(resource.unknown, node.path)
	not _already_contains(condition, node)
}

_already_contains(condition, node) if {
	condition.test == "contains"
	_passes("contains", node.value, condition.value, false)
}

# `az resource list` leaves out `properties`.
_is_bare(resource, field) if {
	resource.family == "azure"
	field.in_properties
	not is_object(object.get(resource.value, "properties", null))
}

# Conditions that go through the same list are about the same item of it.
same_items(reading, earlier) if not _picked_apart(reading, earlier)

_picked_apart(reading, earlier) if {
	some [list, item] in reading.picks
	some other in earlier
	some [other_list, other_item] in other.picks
	list == other_list
	item != other_item
}

# Those of the resources that are in a scope. `doubts` holds the readings that leave it open whether one is.
# The resources are an argument because a function that reads a rule is remembered by its arguments, at the cost of hashing them.
members(candidates, scope) := [{"resource": resource, "doubts": doubts} |
	some resource in candidates
	_has_type(resource, scope)
	doubts := _doubts(resource, scope.conditions)
]

# Undefined when the resource is out of scope.
_doubts(resource, conditions) := conditions if {
	count(conditions) == 0
} else := [each[0] | some each in found; not _has_fault(each)] if {
	found := [readings(resource, condition) | some condition in conditions; not _is_named(resource, condition)]
	not [] in found
}

_has_fault(found) if found[_].state == "fault"

_has_type(resource, scope) if {
	some type in scope.types
	_is_type(resource, type)
} else if regex.match(scope.type_pattern, resource.type)

_is_type(_, "*")

_is_type(resource, type) if resource.type == type

# A plan's resource also goes by its block's name and its address.
_is_named(resource, condition) if {
	condition.field.label == "name"
	some name in _names(resource)
	_meets(name, condition, _folds(resource, condition))
}
