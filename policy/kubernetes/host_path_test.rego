package policycheck.packs.kubernetes_test

test_a_host_path_fails if {
	_report(_pod({"volumes": [{"name": "a", "hostPath": {"path": "/etc"}}]})) == {`deny: Pod/web: expected no hostPath volume, found "/etc"`}
}

test_a_null_host_path_passes if _report(_pod({"volumes": [{"name": "a", "hostPath": null, "emptyDir": {}}]})) == set()
