package policycheck.packs.kubernetes_test

test_a_host_in_a_hook_fails if {
	found := _report(_container({"lifecycle": {"preStop": {"httpGet": {"host": "example.com"}}}}))
	found == {`deny: Pod/web container app: expected no lifecycle.preStop.httpGet.host, found "example.com"`}
}

test_a_probe_of_the_pod_passes if _report(_container({"livenessProbe": {"tcpSocket": {"port": 80, "host": ""}}})) == set()
