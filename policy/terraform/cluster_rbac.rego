package policycheck.packs.terraform

# METADATA
# title: Clusters rely on RBAC
# description: >-
#   Without RBAC, or with legacy ABAC or a static credential beside it, whoever is let in at all can do
#   nearly anything.
# related_resources:
# - https://cloud.google.com/kubernetes-engine/docs/how-to/hardening-your-cluster
# custom:
#   id: terraform.cluster-rbac
#   severity: high
#   since: "0.2"
#   remediation: Set the attribute as the message says.
deny contains finding if some finding in _breaches["cluster-rbac"]

_expectations["cluster-rbac"] := [
	{
		"types": ["azurerm_kubernetes_cluster"],
		"at": "role_based_access_control.0.enabled",
		"wants": [true],
		"unless": {"role_based_access_control_enabled": "set"},
	},
	{"types": ["azurerm_kubernetes_cluster"], "at": "role_based_access_control_enabled", "wants": [true]},
	{"types": ["google_container_cluster"], "at": "enable_legacy_abac", "wants": [false]},
	{
		"types": ["google_container_cluster"],
		"at": "master_auth.0.client_certificate_config.0.issue_client_certificate",
		"wants": [false],
	},
	{"types": ["google_container_cluster"], "at": "master_auth.0.username", "forbids": true},
]
