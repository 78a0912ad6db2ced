package policycheck.packs.terraform_test

test_plain_http_fails_under_either_name if {
	every attribute in ["https_traffic_only_enabled", "enable_https_traffic_only"] {
		found := _report(_plan([_new("azurerm_storage_account.a", {attribute: false})]))
		found == {sprintf("deny: azurerm_storage_account.a: expected %s to be true, found false", [attribute])}
	}
}

test_old_tls_fails if {
	_report(_plan([_new("azurerm_storage_account.a", {"min_tls_version": "TLS1_1"})])) == {"deny: azurerm_storage_account.a: expected min_tls_version to be TLS1_2 or later, found TLS1_1"}
}

test_a_secure_account_passes if {
	_report(_plan([_new("azurerm_storage_account.a", {"https_traffic_only_enabled": true, "min_tls_version": "TLS1_2"})])) == set()
}

test_unknown_transport_settings_warn if {
	_report(_plan([_partly_known("azurerm_storage_account.a", {}, {"https_traffic_only_enabled": true, "min_tls_version": true})])) == {
		_in_doubt("azurerm_storage_account.a", "https_traffic_only_enabled", "azure-storage-https"),
		_in_doubt("azurerm_storage_account.a", "min_tls_version", "azure-storage-tls"),
	}
}
