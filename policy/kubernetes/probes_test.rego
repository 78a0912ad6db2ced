package policycheck.packs.kubernetes_test

_server := _container({"ports": [{"containerPort": 80}]})

test_a_server_without_a_readiness_probe_warns if {
	_report(_server) == {"warn: Pod/web container app: expected a readinessProbe, found none"}
}

test_work_that_ends_needs_no_probe if {
	_report(_object("batch/v1", "Job", {"spec": {"template": {"spec": _server.spec}}})) == set()
	_report(object.union(_server, {"spec": {"restartPolicy": "Never"}})) == set()
}

test_a_liveness_probe_can_be_required if {
	settings := {"required_probes": ["readinessProbe", "livenessProbe"]}
	_report_with(settings, _pod({})) == {"warn: Pod/web container app: expected a livenessProbe, found none"}
	_report_with(settings, _container({"livenessProbe": {}})) == set()
}
