package policycheck.packs.kubernetes_test

test_only_direct_storage_warns if {
	volumes := [{"name": "a", "nfs": {}}, {"name": "b", "persistentVolumeClaim": {}}]
	_report(_pod({"volumes": volumes})) == {"warn: Pod/web: expected a volume type that the restricted standard allows, found nfs"}
}
