# What the Rego made from YAML checks calls. Not public: it may change in any release.
package policycheck.yaml_checks

import data.policycheck.azure
import data.policycheck.kubernetes
import data.policycheck.private
import data.policycheck.terraform

# Azure rows, plan resources and manifests in one form. `path` leads from the input to `value`.
# `unknown` mirrors `value`, as a plan's `after_unknown` does. What only a finding or a count needs is worked out from
# `source` then, since most resources pass.
resources := array.concat(_deployed, array.concat(_planned, _manifests))

_deployed := [resource |
	some row in array.concat(azure.resources, _untyped_rows)
	resource := {
		"family": "azure",
		"type": row.type,
		"source": row,
		"value": _with_group(row),
		"path": row.path,
		"unknown": {},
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
	resource := {
		"family": "terraform",
		"type": lower(planned.type),
		"source": planned,
		"value": planned.values,
		"path": terraform._values_path(planned),
		"unknown": planned.unknown,
		"secret": _within(input, array.concat(planned.path, ["change", "after_sensitive"])),
	}
]

_manifests := [resource |
	some manifest in kubernetes.objects
	resource := {
		"family": "kubernetes",
		"type": lower(manifest.kind),
		"source": manifest,
		"value": manifest.value,
		"path": manifest.path,
		"unknown": {},
	}
]

_label(resource) := concat("/", [part | some part in [resource.source.group, resource.source.name]; part != ""]) if {
	resource.family == "azure"
} else := resource.source.address if {
	resource.family == "terraform"
} else := resource.source.label

_identity(resource) := [lower(row.id), row.type, row.group, lower(row.name)] if {
	resource.family == "azure"
	row := resource.source
} else := [resource.source.plan, resource.source.address] if {
	resource.family == "terraform"
} else := [resource.source.label]

_names(resource) := [resource.source.name, resource.source.address] if {
	resource.family == "terraform"
} else := [resource.source.name]

# Mirrors `value`, as a plan's `after_sensitive` does.
_secrets(resource) := {"data": true, "stringData": true} if {
	resource.source.kind == "Secret"
} else := object.get(resource, "secret", {})

# Unlike object.get, this takes any value as the root.
_within(root, path) := object.get(root, path, null) if {
	is_object(root)
} else := object.get({"root": root}, array.concat(["root"], path), null)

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
