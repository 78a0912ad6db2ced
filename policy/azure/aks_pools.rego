package policycheck.packs.azure

import data.policycheck.azure

# METADATA
# title: AKS clusters have a system pool and a user pool
# description: >-
#   On a shared pool, an application can starve CoreDNS and the other system pods, and take the cluster
#   down with it.
# related_resources:
# - https://learn.microsoft.com/azure/aks/use-system-pools
# custom:
#   id: azure.aks-node-pools
#   severity: medium
#   since: "0.1"
#   remediation: Add a node pool in `User` mode for applications, and keep one in `System` mode.
warn contains azure.finding(cluster, ["properties", "agentPoolProfiles"], msg) if {
	some cluster in azure.resources_of("microsoft.containerservice/managedclusters")
	_has_properties(cluster)

	# Node auto-provisioning adds nodes for applications without a pool.
	not cluster.value.properties.nodeProvisioningProfile.mode == "Auto"
	modes := {lower(pool.mode) | some pool in cluster.value.properties.agentPoolProfiles}
	some mode in ["System", "User"]
	not lower(mode) in modes
	msg := sprintf("expected a node pool in %s mode, found none", [mode])
}
