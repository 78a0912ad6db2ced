package policycheck.packs.kubernetes_test

import data.policycheck.packs.kubernetes

_sound_container := {
	"name": "app",
	"image": "registry.example.com/shop/app:1.0",
	"resources": {"requests": {"cpu": "100m"}, "limits": {"memory": "1Gi"}},
	"securityContext": {"allowPrivilegeEscalation": false, "capabilities": {"drop": ["ALL"]}, "readOnlyRootFilesystem": true},
}

_object(api_version, kind, fields) := object.union({"apiVersion": api_version, "kind": kind, "metadata": {"name": "web"}}, fields)

# A sound pod, with changes to its spec.
_pod(spec) := _object("v1", "Pod", {"spec": object.union(
	{"containers": [_sound_container], "securityContext": {"runAsNonRoot": true, "seccompProfile": {"type": "RuntimeDefault"}}},
	spec,
)})

# A sound pod, with changes to its container.
_container(fields) := _pod({"containers": [object.union(_sound_container, fields)]})

_context(fields) := _container({"securityContext": fields})

_combined(documents) := [{"path": "a.yaml", "contents": document} | some document in documents]

# Each finding as "deny: message" or "warn: message".
_report(document) := {concat(": ", [level, finding.msg]) |
	levels := {"deny": kubernetes.deny, "warn": kubernetes.warn} with input as document
	some level, findings in levels
	some finding in findings
}

_report_with(settings, document) := found if {
	found := _report(document) with data.policycheck.settings as {"kubernetes": settings}
}

test_a_sound_pod_passes if _report(_pod({})) == set()

test_other_input_is_ignored if {
	every document in [null, [], {"kind": "Pod"}, {"resource_changes": []}, [{"Cmd": "from"}]] {
		_report_with({"required_labels": ["team"]}, document) == set()
	}
}

test_a_patch_is_not_blamed_for_what_it_leaves_out if {
	_report(_object("v1", "Pod", {"spec": {"containers": [{"name": "app", "ports": [{}]}]}})) == set()
}

test_combined_documents_are_all_checked if {
	found := kubernetes.deny with input as _combined([_pod({}), _pod({"hostPID": true})])
	{finding.path | some finding in found} == {[1, "contents", "spec", "hostPID"]}
}
