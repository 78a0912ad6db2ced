package policycheck.packs.kubernetes_test

test_missing_labels_fail if {
	found := _report_with({"required_labels": ["team", "app"]}, _object("v1", "ConfigMap", {"metadata": {"labels": {"app": "web"}}}))
	found == {"deny: ConfigMap/web: expected a value for each required label, found none for team"}
}

test_labelled_objects_and_kustomizations_pass if {
	_report_with({"required_labels": ["team"]}, _object("v1", "ConfigMap", {"metadata": {"labels": {"team": "shop"}}})) == set()
	_report_with({"required_labels": ["team"]}, _object("kustomize.config.k8s.io/v1beta1", "Kustomization", {})) == set()
}
