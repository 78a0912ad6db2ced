package policycheck.packs.kubernetes_test

test_host_namespaces_fail if {
	every field in ["hostNetwork", "hostPID", "hostIPC"] {
		_report(_pod({field: true})) == {sprintf("deny: Pod/web: expected %s to be false, found true", [field])}
	}
}

test_own_namespaces_pass if _report(_pod({"hostNetwork": false, "hostPID": null})) == set()
