package policycheck.packs.terraform_test

test_default_service_account_warns if {
	_judged("default-service-account", {
		"google_compute_instance.a": {"service_account": [{"email": "1-compute@developer.gserviceaccount.com"}]},
		"google_container_node_pool.a": {},
	}) == {
		`warn: google_compute_instance.a: expected service_account.0.email to be an account of its own, found "1-compute@developer.gserviceaccount.com"`,
		`warn: google_container_node_pool.a: expected node_config.0.service_account to be an account of its own, found none, which means "default"`,
	}
}

test_the_remedy_for_default_service_account_passes if {
	_judged("default-service-account", {
		"google_compute_instance.a": {"service_account": [{"email": "a@b.iam.gserviceaccount.com"}]},
		"google_container_node_pool.a": {"node_config": [{"service_account": "a@b.iam.gserviceaccount.com"}]},
	}) == set()
}
