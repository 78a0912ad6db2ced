package policycheck.packs.terraform

# METADATA
# title: Clusters enforce network policies
# description: >-
#   A cluster with no engine for them accepts NetworkPolicy objects and ignores them, so every pod can
#   reach every other.
# related_resources:
# - https://kubernetes.io/docs/concepts/services-networking/network-policies/#prerequisites
# custom:
#   id: terraform.cluster-network-policy
#   severity: medium
#   since: "0.2"
#   remediation: >-
#     On AKS, set `network_policy` in `network_profile`. On GKE, set
#     `datapath_provider = "ADVANCED_DATAPATH"`, or enable `network_policy`.
warn contains finding if some finding in _breaches["cluster-network-policy"]

_expectations["cluster-network-policy"] := [
	{
		"types": ["azurerm_kubernetes_cluster"],
		"at": "network_profile.0.network_policy",
		"needs": true,
		"unless": {"network_profile.0.network_data_plane": ["cilium"], "network_profile.0.network_plugin": ["none"]},
	},
	{
		"types": ["google_container_cluster"],
		"at": "network_policy.0.enabled",
		"wants": [true],
		"default": false,
		"unless": {"datapath_provider": ["ADVANCED_DATAPATH"], "enable_autopilot": [true]},
	},
]
