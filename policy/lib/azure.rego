# Reads rows of Azure Resource Graph and of `az resource list`.
package policycheck.azure

import data.policycheck.private

# Every row that is an Azure resource. `type` and `group` are in lower case, as Azure ignores their case.
resources := [resource |
	some document in private.documents
	row := document.value
	type := lower(row.type)
	_is_resource(row, type)
	id := private.text(private.get(row, "id", ""))
	resource := {
		"id": id,
		"type": type,
		"name": _name(row, id),
		"group": lower(_group(row, id)),
		"value": row,
		"path": document.path,
	}
]

resources_of(type) := [resource | some resource in resources; resource.type == lower(type)]

# Most ids start in lower case, and lowering a whole id is slow.
_is_resource(row, _) if {
	startswith(row.id, "/subscriptions/")
} else if startswith(lower(row.id), "/subscriptions/")

# A query need not project the id. An apiVersion marks part of a template, which is not yet deployed.
_is_resource(row, type) if {
	startswith(type, "microsoft.")
	contains(type, "/")
	is_string(row.name)
	not row.apiVersion
}

_name(row, id) := private.text(row.name) if {
	row.name != null
} else := private.last(split(id, "/"))

_group(row, id) := private.text(row.resourceGroup) if {
	row.resourceGroup != null
} else := segments[4] if {
	segments := split(lower(id), "/")
	segments[3] == "resourcegroups"
} else := ""

# The value of a tag, whatever the case of its name. Undefined if there is none.
tag(resource, name) := [value | some key, value in resource.value.tags; lower(key) == lower(name)][0]

# A member for `deny` or `warn` that points at `path` within a row.
finding(resource, path, message) := private.finding(label, array.concat(resource.path, path), message) if {
	label := concat("/", [part | some part in [resource.group, resource.name]; part != ""])
}
