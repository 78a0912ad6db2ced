# What the Rego made from YAML checks calls. Not public: it may change in any release.
package policycheck.yaml_checks

import data.policycheck.azure
import data.policycheck.kubernetes
import data.policycheck.private
import data.policycheck.terraform

# Azure rows, plan resources and manifests in one form. `path` leads from the input to `value`.
# `unknown` and `secret` mirror `value`, as a plan's `after_unknown` does.
resources := array.concat(_deployed, array.concat(_planned, _manifests))

_deployed := [resource |
	some row in array.concat(azure.resources, _untyped_rows)
	resource := {
		"family": "azure",
		"type": row.type,
		"identity": [lower(row.id), row.type, row.group, lower(row.name)],
		"label": concat("/", [part | some part in [row.group, row.name]; part != ""]),
		"names": [row.name],
		"value": _with_group(row),
		"path": row.path,
		"unknown": {},
		"secret": {},
	}
]

# A query need not project the type, which the id tells.
_untyped_rows := [row |
	some document in private.documents
	not document.value.type
	id := document.value.id
	parts := regex.find_all_string_submatch_n(_resource_id, id, 1)[0]
	names := split(parts[3], "/")
	row := {
		"id": id,
		"type": lower(concat("/", array.concat([parts[2]], [name | some i, name in names; i % 2 == 0]))),
		"name": private.last(names),
		"group": lower(parts[1]),
		"value": object.union({"name": private.last(names)}, document.value),
		"path": document.path,
	}
]

_resource_id := `(?i)^/subscriptions/[^/]+(?:/resourceGroups/([^/]+))?.*/providers/([^/]+)/(.+)$`

_with_group(row) := object.union(row.value, {"resourceGroup": row.group}) if {
	row.group != ""
	private.get(row.value, "resourceGroup", "") == ""
} else := row.value

_planned := [resource |
	some planned in terraform.resources
	change := array.concat(planned.path, ["change"])
	resource := {
		"family": "terraform",
		"type": lower(planned.type),
		"identity": [planned.plan, planned.address],
		"label": planned.address,
		"names": [planned.name, planned.address],
		"value": planned.values,
		"path": array.concat(change, ["after"]),
		"unknown": planned.unknown,
		"secret": _within(input, array.concat(change, ["after_sensitive"])),
	}
]

_manifests := [resource |
	some manifest in kubernetes.objects
	resource := {
		"family": "kubernetes",
		"type": lower(manifest.kind),
		"identity": [manifest.label],
		"label": manifest.label,
		"names": [manifest.name],
		"value": manifest.value,
		"path": manifest.path,
		"unknown": {},
		"secret": object.get({"Secret": {"data": true, "stringData": true}}, manifest.kind, {}),
	}
]

# Unlike object.get, this takes any value as the root.
_within(root, path) := object.get({"root": root}, array.concat(["root"], path), null)

# Whether a mirror marks the value at `path`, or something around it.
_marks(mirror, path) if {
	mirror != {}
	some depth, _ in array.concat(path, [null])
	_within(mirror, array.slice(path, 0, depth)) == true
}

_marks_part(mirror, path) if {
	mirror != {}
	walk(_within(mirror, path), [_, true])
}
