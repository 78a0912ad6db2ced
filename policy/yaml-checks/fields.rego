# Follows a field into a resource. A node is a value, its path, the steps still to take, and the list items
# that were picked on the way. A `vacant` node stands for the items of a list that has none.
package policycheck.yaml_checks

# Of the places where a field may be: the first that is set, else the first that is unknown, else the first.
# Most fields are simply there, and need no steps.
_nodes(resource, field) := [{"value": value, "path": path, "picks": [], "vacant": false}] if {
	path := object.get(field.direct, resource.type, field.direct[resource.family])
	path != []
	value := object.get(resource.value, path, null)
	value != null
} else := nodes if {
	routes := object.get(field.routes, resource.type, field.routes[resource.family])
	nodes := _best(resource, [_along(resource, route) | some route in routes])
}

_best(resource, tried) := tried[0] if {
	count(tried) == 1
} else := first if {
	first := [found | some found in tried; _any_set(found)][0]
} else := first if {
	first := [found | some found in tried; _any_unknown(resource, found)][0]
} else := tried[0]

_along(resource, route) := nodes if {
	nodes := _by_shortcut(resource, route.shortcut)
} else := _follow(resource, route.steps)

_any_set(nodes) if {
	some node in nodes
	node.value != null
}

_any_unknown(resource, nodes) if {
	some node in nodes
	_marks(resource.unknown, node.path)
}

# Rego has no recursion, so the steps are unrolled: twenty at most.
_follow(r, steps) := _four(r, _four(r, _four(r, _four(r, _four(r, [root]))))) if {
	root := {"value": r.value, "path": [], "steps": steps, "picks": [], "vacant": false}
}

_four(r, nodes) := _step(r, _step(r, _step(r, _step(r, nodes)))) if {
	_is_unfinished(nodes)
} else := nodes

_step(resource, nodes) := [next | some node in nodes; some next in _next(resource, node)] if {
	_is_unfinished(nodes)
} else := nodes

_is_unfinished(nodes) if {
	some node in nodes
	node.steps != []
}

_next(_, node) := [node] if {
	node.steps == []
}

_next(resource, node) := _every_item(resource, node) if node.steps[0].every

_next(resource, node) := _by_key(resource, node) if node.steps[0].key

_every_item(resource, node) := items if {
	items := _items(resource, node, _after_first(node.steps))
	items != []
} else := [{"value": null, "path": node.path, "steps": [], "picks": node.picks, "vacant": true}]

# A key that meets a list applies to each item, which is how a plan holds blocks.
_by_key(resource, node) := [_child(node, node.steps[0].index, _after_first(node.steps))] if {
	is_array(node.value)
	node.steps[0].index
} else := [_member(resource, item) | some item in _items(resource, node, node.steps)] if {
	is_array(node.value)
	node.value != []
} else := [_member(resource, node)]

_items(resource, node, steps) := [item |
	known := {key | some key, _ in node.value}
	keys := known | {key | some key, true in _within(resource.unknown, node.path)}
	picks := [node.path | count(keys) > 1]
	some key in sort(keys)
	item := {
		"value": _within(node.value, [key]),
		"path": array.concat(node.path, [key]),
		"steps": steps,
		"picks": array.concat(node.picks, [[list, key] | some list in picks]),
		"vacant": false,
	}
]

# `rest` is the remainder of the field read as one key, as in labels.app.kubernetes.io/name.
_member(resource, node) := _child(node, key, _after_first(node.steps)) if {
	key := _spelling(resource, node, node.steps[0].key)
	type_name(node.value[key]) in {"object", "array"}
} else := _child(node, key, []) if {
	key := _spelling(resource, node, node.steps[0].rest)
} else := _child(node, key, _after_first(node.steps)) if {
	key := _spelling(resource, node, node.steps[0].key)
} else := _child(node, node.steps[0].key, _after_first(node.steps))

# The key as the resource writes it. Azure ignores the case of property and tag names.
_spelling(resource, node, key) := key if {
	_ = node.value[key]
} else := [written | some written, _ in node.value; lower(written) == lower(key)][0] if {
	resource.family == "azure"
} else := key if {
	_within(resource.unknown, array.concat(node.path, [key])) == true
}

_child(node, key, steps) := {
	"value": _within(node.value, [key]),
	"path": array.concat(node.path, [key]),
	"steps": steps,
	"picks": node.picks,
	"vacant": false,
}

_after_first(steps) := array.slice(steps, 1, count(steps))
