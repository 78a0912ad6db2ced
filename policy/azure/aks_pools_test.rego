package policycheck.packs.azure_test

_cluster(properties) := _row("microsoft.containerservice/managedclusters", {"properties": properties})

test_a_lone_pool_warns if {
	_report(_cluster({"agentPoolProfiles": [{"mode": "System"}]})) == {"warn: shop/a: expected a node pool in User mode, found none"}
	_report(_cluster({"agentPoolProfiles": [{"mode": "User"}]})) == {"warn: shop/a: expected a node pool in System mode, found none"}
}

test_both_pools_or_auto_provisioning_pass if {
	_report(_cluster({"agentPoolProfiles": [{"mode": "System"}, {"mode": "User"}]})) == set()
	_report(_cluster({"agentPoolProfiles": [{"mode": "System"}], "nodeProvisioningProfile": {"mode": "Auto"}})) == set()
}
