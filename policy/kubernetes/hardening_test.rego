package policycheck.packs.kubernetes_test

test_a_writable_root_warns if {
	_report(_context({"readOnlyRootFilesystem": false})) == {"warn: Pod/web container app: expected readOnlyRootFilesystem to be true, found a writable root file system"}
}

test_a_pod_for_windows_nodes_needs_no_read_only_root if {
	pod := object.union(_context({"readOnlyRootFilesystem": false}), {"spec": {"nodeSelector": {"kubernetes.io/os": "windows"}}})
	_report(pod) == set()
}

test_hardening_asks_for_a_namespace_and_no_token if {
	_report_with({"hardening": true}, _pod({})) == {
		"warn: Pod/web: expected a namespace of its own, found none",
		"warn: Pod/web: expected automountServiceAccountToken to be false, found the default service account's token mounted",
	}
	hardened := object.union(_pod({"automountServiceAccountToken": false}), {"metadata": {"namespace": "shop"}})
	_report_with({"hardening": true}, hardened) == set()
}
