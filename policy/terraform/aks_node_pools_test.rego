package policycheck.packs.terraform_test

test_aks_node_pools_warns if {
	_judged("aks-node-pools", {"azurerm_kubernetes_cluster.a": {"id": "a"}}) == {
		`warn: azurerm_kubernetes_cluster.a: expected an azurerm_kubernetes_cluster_node_pool, found none`,
	}
}

test_the_remedy_for_aks_node_pools_passes if {
	_judged("aks-node-pools", {
		"azurerm_kubernetes_cluster.a": {"id": "a"},
		"azurerm_kubernetes_cluster_node_pool.a": {"kubernetes_cluster_id": "a"},
	}) == set()
}
