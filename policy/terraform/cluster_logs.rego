package policycheck.packs.terraform

# METADATA
# title: Clusters keep their control plane's logs
# description: Without them, nobody can tell afterwards who did what in the cluster.
# related_resources:
# - https://docs.aws.amazon.com/eks/latest/userguide/control-plane-logs.html
# custom:
#   id: terraform.cluster-logs
#   severity: medium
#   since: "0.2"
#   remediation: >-
#     On EKS, list the log types, with `audit`. On AKS, add an `azurerm_monitor_diagnostic_setting`. On
#     GKE, leave logging on.
warn contains finding if some finding in _breaches["cluster-logs"]

_expectations["cluster-logs"] := [
	{"types": ["aws_eks_cluster"], "at": "enabled_cluster_log_types", "includes": ["audit"], "expects": "audit"},
	{
		"types": ["azurerm_kubernetes_cluster"],
		"expects": "an azurerm_monitor_diagnostic_setting",
		"or_type": "azurerm_monitor_diagnostic_setting",
	},
	{
		"types": ["google_container_cluster"],
		"at": "logging_service",
		"refuses": ["none"],
		"expects": "logging.googleapis.com/kubernetes",
	},
]
