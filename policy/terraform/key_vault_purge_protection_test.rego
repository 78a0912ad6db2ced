package policycheck.packs.terraform_test

test_key_vault_purge_protection_warns if {
	_judged("key-vault-purge-protection", {"azurerm_key_vault.a": {}}) == {
		`warn: azurerm_key_vault.a: expected purge_protection_enabled to be true, found none, which means false`,
	}
}

test_the_remedy_for_key_vault_purge_protection_passes if {
	_judged("key-vault-purge-protection", {"azurerm_key_vault.a": {"purge_protection_enabled": true}}) == set()
}
