package policycheck.packs.terraform_test

test_customer_keys_warns if {
	_judged("customer-keys", {"azurerm_managed_disk.a": {}}) == {
		`warn: azurerm_managed_disk.a: expected disk_encryption_set_id, found none`,
	} with data.policycheck.settings as {"terraform": {"hardening": true}}
}

test_the_remedy_for_customer_keys_passes if {
	_judged("customer-keys", {"azurerm_managed_disk.a": {"disk_encryption_set_id": "a"}}) == set() with data.policycheck.settings as {"terraform": {"hardening": true}}
}
