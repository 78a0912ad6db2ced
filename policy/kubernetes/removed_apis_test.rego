package policycheck.packs.kubernetes_test

test_a_removed_version_fails if {
	_report(_object("extensions/v1beta1", "Ingress", {})) == {"deny: Ingress/web: expected networking.k8s.io/v1, found extensions/v1beta1, which Kubernetes 1.22 removed"}
}

test_a_beta_kind_that_is_still_served_passes if _report(_object("coordination.k8s.io/v1beta1", "LeaseCandidate", {})) == set()

test_the_cluster_version_decides if {
	_report_with({"version": "1.24"}, _object("batch/v1beta1", "CronJob", {})) == set()
	count(_report_with({"version": "v1.25.3"}, _object("batch/v1beta1", "CronJob", {}))) == 1
}

test_recent_removals_and_alpha_versions_are_known if {
	_report(_object("storage.k8s.io/v1alpha1", "VolumeAttributesClass", {})) == {"deny: VolumeAttributesClass/web: expected storage.k8s.io/v1, found storage.k8s.io/v1alpha1, which Kubernetes 1.35 removed"}
}
