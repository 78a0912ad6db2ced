# Gives the nodes that `_follow` would, without its steps, where a resource is laid out just as a field is written.
# A leg is a run of keys. A shortcut is one leg, or a leg to a list and a leg into each of its items.
package policycheck.yaml_checks

# Undefined when the steps must be followed.
_by_shortcut(resource, shortcut) := nodes if {
	not _may_be_unknown(resource, shortcut.leg)
	nodes := _nodes_at(_at(resource.value, shortcut.leg), shortcut)
}

_may_be_unknown(resource, _) if not is_object(resource.unknown)

_may_be_unknown(resource, leg) if _marks_part(resource.unknown, [leg.levels[0].written[_]])

_nodes_at(value, shortcut) := [{"value": value, "path": shortcut.leg.keys, "picks": [], "vacant": false}] if {
	not shortcut.item_leg
} else := [{"value": null, "path": shortcut.leg.keys, "picks": [], "vacant": true}] if {
	value in [null, []]
} else := nodes if {
	is_array(value)
	list := shortcut.leg.keys
	nodes := [node |
		some i, item in value
		node := {
			"value": _at(item, shortcut.item_leg),
			"path": array.concat(array.concat(list, [i]), shortcut.item_leg.keys),
			"picks": [[list, i] | count(value) > 1],
			"vacant": false,
		}
	]
	count(nodes) == count(value)
}

# The value at the end of a leg, or null if no spelling could find one. Otherwise it is undefined.
_at(root, leg) := root if {
	count(leg.keys) == 0
} else := value if {
	value := object.get(root, leg.keys, null)
	value != null
} else := null if {
	some level in leg.levels
	parent := object.get(root, level.path, null)
	is_object(parent)
	object.get(parent, level.written[0], null) == null
	not _has_other_spelling(parent, level)
}

_has_other_spelling(parent, level) if {
	some key, _ in parent
	key != level.written[0]
	lower(key) in level.lowered
}
