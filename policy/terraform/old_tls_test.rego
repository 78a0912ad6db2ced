package policycheck.packs.terraform_test

test_old_tls_fails if {
	_judged("old-tls", {
		"azurerm_windows_web_app.a": {"site_config": [{"minimum_tls_version": "1.1"}]},
		"google_compute_ssl_policy.a": {},
	}) == {
		`deny: azurerm_windows_web_app.a: expected site_config.0.minimum_tls_version to be TLS 1.2 or later, found "1.1"`,
		`deny: google_compute_ssl_policy.a: expected min_tls_version to be TLS 1.2 or later, found none, which means "TLS_1_0"`,
	}
}

test_the_remedy_for_old_tls_passes if {
	_judged("old-tls", {
		"azurerm_windows_web_app.a": {"site_config": [{"minimum_tls_version": "1.2"}]},
		"google_compute_ssl_policy.a": {"min_tls_version": "TLS_1_2"},
	}) == set()
}
