package policycheck.packs.kubernetes_test

_unsized := object.remove(_sound_container, ["resources"])

test_no_resources_is_one_warning if {
	_report(_pod({"containers": [_unsized]})) == {"warn: Pod/web container app: expected resource requests and limits, found none for requests.cpu, requests.memory, limits.memory"}
}

test_the_pod_may_declare_them if {
	_report(_pod({"containers": [_unsized], "resources": {"limits": {"cpu": 1, "memory": "1Gi"}}})) == set()
}

test_ephemeral_containers_can_have_none if _report(_pod({"ephemeralContainers": [_unsized]})) == set()

test_a_cpu_limit_can_be_required if {
	_report_with({"required_limits": ["cpu"]}, _pod({})) == {"warn: Pod/web container app: expected resource requests and limits, found none for limits.cpu"}
}

_warnings_for(changes) := count(_report(_pod({"initContainers": [object.union(_unsized, changes)]})))

test_a_container_that_only_waits_needs_none if {
	every changes in [
		{"image": "registry.k8s.io/pause:3.10"},
		{"name": "wait-for-db"},
		{"command": ["sleep"], "args": ["3600"]},
		{"command": ["/bin/sh", "-c", `echo "Pulled"`]},
		{"command": ["sh", "-c"], "args": ["until nc -z db 5432 >/dev/null 2>&1; do\n  sleep 1\ndone"]},
	] {
		_warnings_for(changes) == 0
	}
}

test_a_container_that_also_works_needs_them if {
	every changes in [
		{"name": "wait-for-jobs", "restartPolicy": "Always"},
		{"args": ["sleep", "5"]},
		{"command": ["echo-server"]},
		{"command": ["done-worker", "echo"]},
		{"command": ["sh", "-c", "sleep 5 && java -jar app.jar"]},
		{"command": ["sh", "-c", "echo $(migrate)"]},
		{"command": ["sh", "-c", "echo starting\nmigrate"]},
	] {
		_warnings_for(changes) == 1
	}
}

test_settings_apply_to_a_container_that_waits if {
	pod := _pod({"initContainers": [object.union(_unsized, {"name": "wait-for-db"})]})
	every settings in [{"hardening": true}, {"required_limits": ["memory"]}, {"required_requests": ["cpu"]}] {
		some line in _report_with(settings, pod)
		contains(line, "init container wait-for-db: expected resource requests")
	}
}
