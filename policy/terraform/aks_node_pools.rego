package policycheck.packs.terraform

# METADATA
# title: AKS clusters have a pool for applications
# description: >-
#   On a shared pool, an application can starve CoreDNS and the other system pods, and take the cluster
#   down with it.
# related_resources:
# - https://learn.microsoft.com/azure/aks/use-system-pools
# custom:
#   id: terraform.aks-node-pools
#   severity: medium
#   since: "0.2"
#   remediation: Add an `azurerm_kubernetes_cluster_node_pool` for applications.
warn contains finding if some finding in _breaches["aks-node-pools"]

_expectations["aks-node-pools"] := [
	{
		"types": ["azurerm_kubernetes_cluster"],
		"expects": "an azurerm_kubernetes_cluster_node_pool",
		"or_type": "azurerm_kubernetes_cluster_node_pool",
		"unless": {"node_provisioning_profile.0.mode": ["Auto"]},
	},
]
