package policycheck.packs.terraform_test

test_service_firewall_warns if {
	_judged("service-firewall", {
		"azurerm_key_vault.a": {"network_acls": [{"default_action": "Allow"}]},
		"azurerm_storage_account.a": {"id": "a"},
	}) == {
		`warn: azurerm_key_vault.a: expected network_acls.0.default_action to be "Deny", found "Allow"`,
		`warn: azurerm_storage_account.a: expected network_rules.0.default_action to be "Deny", found none, which means "Allow"`,
	}
}

test_the_remedy_for_service_firewall_passes if {
	_judged("service-firewall", {
		"azurerm_key_vault.a": {"network_acls": [{"default_action": "Deny"}]},
		"azurerm_storage_account.a": {"id": "a"},
		"azurerm_storage_account_network_rules.a": {"storage_account_id": "a", "default_action": "Deny"},
	}) == set()
}
