package policycheck.packs.terraform_test

test_cluster_rbac_fails if {
	_judged("cluster-rbac", {
		"azurerm_kubernetes_cluster.a": {"role_based_access_control_enabled": false},
		"google_container_cluster.a": {"enable_legacy_abac": true},
	}) == {
		`deny: azurerm_kubernetes_cluster.a: expected role_based_access_control_enabled to be true, found false`,
		`deny: google_container_cluster.a: expected enable_legacy_abac to be false, found true`,
	}
}

test_the_remedy_for_cluster_rbac_passes if {
	_judged("cluster-rbac", {
		"azurerm_kubernetes_cluster.a": {"role_based_access_control_enabled": true},
		"google_container_cluster.a": {"enable_legacy_abac": false},
	}) == set()
}
