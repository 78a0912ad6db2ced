# Reads Kubernetes manifests.
package policycheck.kubernetes

import data.policycheck.private

# Every object, with lists and AdmissionReviews opened.
objects := [_object(entry) |
	some document in private.documents
	_is_manifest(document.value)
	some outer in _open({
		"api_version": private.text(private.get(document.value, "apiVersion", "")),
		"kind": document.value.kind,
		"value": document.value,
		"path": document.path,
	})
	some entry in _open(outer)
]

_is_manifest(value) if {
	is_string(value.apiVersion)
	is_string(value.kind)
}

# A wrapper needs no apiVersion of its own, since the objects in it have theirs.
_is_manifest(value) if value.kind in {"List", "AdmissionReview"}

objects_of(kind) := [found | some found in objects; found.kind == kind]

# The items of a typed list, such as a PodList, need not repeat their kind.
_open(entry) := [opened |
	some i, item in entry.value.items
	opened := {
		"api_version": private.text(private.get(item, "apiVersion", entry.api_version)),
		"kind": private.text(private.get(item, "kind", trim_suffix(entry.kind, "List"))),
		"value": item,
		"path": array.concat(entry.path, ["items", i]),
	}
] if {
	endswith(entry.kind, "List")
	is_array(entry.value.items)
} else := [{
	"api_version": reviewed.apiVersion,
	"kind": reviewed.kind,
	"value": reviewed,
	"path": array.concat(entry.path, ["request", "object"]),
}] if {
	entry.kind == "AdmissionReview"
	reviewed := entry.value.request.object
	is_string(reviewed.apiVersion)
	is_string(reviewed.kind)
} else := [entry]

_object(entry) := {
	"api_version": entry.api_version,
	"kind": entry.kind,
	"name": name,
	"namespace": namespace,
	"label": concat("/", [part | some part in [entry.kind, namespace, name]; part != ""]),
	"value": entry.value,
	"path": entry.path,
} if {
	generated := private.get(entry.value, ["metadata", "generateName"], "")
	name := private.text(private.get(entry.value, ["metadata", "name"], generated))
	namespace := private.text(private.get(entry.value, ["metadata", "namespace"], ""))
}

_templates := {
	"CronJob": ["spec", "jobTemplate", "spec", "template"],
	"DaemonSet": ["spec", "template"],
	"Deployment": ["spec", "template"],
	"DeploymentConfig": ["spec", "template"],
	"Job": ["spec", "template"],
	"Pod": [],
	"PodTemplate": ["template"],
	"ReplicaSet": ["spec", "template"],
	"ReplicationController": ["spec", "template"],
	"Rollout": ["spec", "template"],
	"StatefulSet": ["spec", "template"],
}

# Every Pod and every workload's pod template. `value` has the pod's `metadata` and `spec`.
pods := [pod |
	some owner in objects
	at := _templates[owner.kind]
	template := object.get(owner.value, at, null)
	is_object(template)
	pod := {"object": owner, "label": owner.label, "value": template, "path": array.concat(owner.path, at)}
]

# Every container. `type` is "containers", "initContainers" or "ephemeralContainers".
containers := [container |
	some pod in pods
	some [type, noun] in [
		["containers", "container"],
		["initContainers", "init container"],
		["ephemeralContainers", "ephemeral container"],
	]
	some i, value in pod.value.spec[type]
	is_object(value)
	name := private.text(private.get(value, "name", i))
	container := {
		"pod": pod,
		"type": type,
		"name": name,
		"label": concat(" ", [pod.label, noun, name]),
		"value": value,
		"path": array.concat(pod.path, ["spec", type, i]),
	}
]

# An image reference's registry, repository, tag and digest; a missing tag or digest is "".
image(reference) := private.image(reference)

# A quantity such as "500m" or "1Gi" as a number. Undefined if it is not one.
quantity(value) := private.quantity(value)

# A member for `deny` or `warn` that points at `path` within an object, a pod or a container.
finding(subject, path, message) := private.finding(subject.label, array.concat(subject.path, path), message)
