package policycheck.packs.kubernetes_test

_unrestricted := json.remove(_sound_container, ["securityContext/allowPrivilegeEscalation", "securityContext/capabilities"])

_bare(spec) := _object("v1", "Pod", {"spec": object.union({"containers": [_unrestricted]}, spec)})

_without(settings) := {sprintf("warn: Pod/web container app: expected a restricted securityContext, found it without %s", [settings])}

test_a_default_container_gets_one_warning if {
	_report(_bare({})) == _without("runAsNonRoot: true, allowPrivilegeEscalation: false, capabilities.drop: [ALL], seccompProfile.type: RuntimeDefault")
}

test_a_container_overrides_its_pod if _report(_context({"runAsNonRoot": false})) == _without("runAsNonRoot: true")

test_windows_needs_no_linux_settings if _report(_bare({"os": {"name": "windows"}})) == _without("runAsNonRoot: true")

test_a_user_namespace_may_run_as_root if {
	_report(_pod({"hostUsers": false, "securityContext": {"runAsNonRoot": false, "runAsUser": 0}})) == set()
}

test_baseline_capabilities_warn if {
	_report(_context({"capabilities": {"add": ["CHOWN"]}})) == {"warn: Pod/web container app: expected only NET_BIND_SERVICE to be added, found CHOWN"}
}

test_a_container_cannot_override_a_pod_that_allows_root if {
	pod := object.union(_context({"runAsNonRoot": true}), {"spec": {"securityContext": {"runAsNonRoot": false}}})
	_report(pod) == {"warn: Pod/web container app: expected a restricted securityContext, found it without runAsNonRoot: true"}
}
