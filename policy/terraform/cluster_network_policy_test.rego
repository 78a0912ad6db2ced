package policycheck.packs.terraform_test

test_a_cluster_that_ignores_network_policies_warns if {
	_judged("cluster-network-policy", {"azurerm_kubernetes_cluster.a": {}, "google_container_cluster.a": {}}) == {
		"warn: azurerm_kubernetes_cluster.a: expected network_profile.0.network_policy, found none",
		"warn: google_container_cluster.a: expected network_policy.0.enabled to be true, found none, which means false",
	}
}

test_the_remedies_for_cluster_network_policy_pass if {
	_judged("cluster-network-policy", {
		"azurerm_kubernetes_cluster.a": {"network_profile": [{"network_policy": "calico"}]},
		"azurerm_kubernetes_cluster.b": {"network_profile": [{"network_plugin": "none"}]},
		"google_container_cluster.a": {"network_policy": [{"enabled": true}]},
		"google_container_cluster.b": {"datapath_provider": "ADVANCED_DATAPATH"},
		"google_container_cluster.c": {"enable_autopilot": true},
	}) == set()
}
