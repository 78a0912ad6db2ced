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
