package policycheck.packs.terraform_test

test_cluster_endpoint_warns if {
	_judged("cluster-endpoint", {
		"azurerm_kubernetes_cluster.a": {},
		"google_container_cluster.a": {},
	}) == {
		`warn: azurerm_kubernetes_cluster.a: expected api_server_access_profile.0.authorized_ip_ranges to be narrow networks, found none, which means "0.0.0.0/0"`,
		`warn: google_container_cluster.a: expected master_authorized_networks_config, found none`,
	}
}

test_the_remedy_for_cluster_endpoint_passes if {
	_judged("cluster-endpoint", {
		"azurerm_kubernetes_cluster.a": {"private_cluster_enabled": true},
		"google_container_cluster.a": {"master_authorized_networks_config": [{}]},
	}) == set()
}
