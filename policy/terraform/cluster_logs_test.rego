package policycheck.packs.terraform_test

test_cluster_logs_warns if {
	_judged("cluster-logs", {
		"azurerm_kubernetes_cluster.a": {"id": "a"},
		"google_container_cluster.a": {"logging_service": "none"},
	}) == {
		`warn: azurerm_kubernetes_cluster.a: expected an azurerm_monitor_diagnostic_setting, found none`,
		`warn: google_container_cluster.a: expected logging_service to be logging.googleapis.com/kubernetes, found "none"`,
	}
}

test_the_remedy_for_cluster_logs_passes if {
	_judged("cluster-logs", {
		"azurerm_kubernetes_cluster.a": {"id": "a"},
		"azurerm_monitor_diagnostic_setting.a": {"target_resource_id": "a"},
		"google_container_cluster.a": {},
	}) == set()
}

test_other_logs_are_no_audit_log if {
	_judged("cluster-logs", {
		"aws_eks_cluster.a": {"enabled_cluster_log_types": ["api"]},
		"aws_eks_cluster.b": {"enabled_cluster_log_types": ["api", "audit"]},
	}) == {"warn: aws_eks_cluster.a: expected enabled_cluster_log_types to include audit, found it left out"}
}
