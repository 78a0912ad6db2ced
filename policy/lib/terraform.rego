# Reads the output of `terraform show -json`.
package policycheck.terraform

import data.policycheck.private

# Every managed resource in the plan, whatever happens to it, in any module. From source, `partial` has more than
# `after`, such as the known members of a list that a plan leaves unknown as a whole.
changes := [resource |
	some plan, document in private.documents
	some i, entry in document.value.resource_changes
	object.get(entry, "mode", "managed") == "managed"
	planned := object.get(entry.change, "partial", entry.change)
	resource := {
		"address": entry.address,
		"type": entry.type,
		"name": object.get(entry, "name", ""),
		"index": object.get(entry, "index", null),
		"module": object.get(entry, "module_address", ""),
		"actions": entry.change.actions,
		"before": object.get(entry.change, "before", null),
		"values": object.get(planned, "after", null),
		"unknown": object.get(planned, "after_unknown", {}),
		"plan": plan,
		"path": array.concat(document.path, ["resource_changes", i]),
	}
]

_change(resource) := private.documents[resource.plan].value.resource_changes[private.last(resource.path)].change

_values_path(resource) := array.concat(resource.path, ["change", "partial", "after"]) if {
	_change(resource).partial.after
} else := array.concat(resource.path, ["change", "after"])

# The resources that will exist after apply, unchanged ones included.
resources := [resource |
	some resource in changes
	is_object(resource.values)
	resource.actions != ["delete"]
	resource.actions != ["forget"]
]

resources_of(type) := [resources[i] | some i in _positions[type]]

_positions[resource.type] contains i if some i, resource in resources

# A replacement is a delete and a create, in either order.
is_destroyed(resource) if "delete" in resource.actions

# The planned value at `path`. Undefined if it is unset (null) or unknown, so `not value(...)` works.
value(resource, path) := found if {
	found := object.get(resource.values, path, null)
	found != null
}

# Whether the value at `path`, or a block around it, is unknown until apply.
is_unknown(resource, _) if resource.unknown == true

is_unknown(resource, path) if {
	some depth, _ in path
	object.get(resource.unknown, array.slice(path, 0, depth + 1), false) == true
}

# The known tags, with the provider's default tags. Google calls them labels.
tags(resource) := _merged(resource, ["effective_labels", "terraform_labels", "labels"]) if {
	startswith(resource.type, "google_")
} else := object.union_n([{tag.key: tag.value} | some tag in resource.values.tag]) if {
	resource.type == "aws_autoscaling_group"
} else := _merged(resource, ["tags_all", "tags"])

_merged(resource, attributes) := object.union_n([found |
	some attribute in attributes
	found := resource.values[attribute]
	is_object(found)
])

# A member for `deny` or `warn` that points at an attribute; `[]` points at the resource.
finding(resource, path, message) := private.finding(resource.address, resource.path, message) if {
	path == []
} else := private.finding(resource.address, array.concat(_values_path(resource), path), message)
