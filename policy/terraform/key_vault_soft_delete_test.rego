package policycheck.packs.terraform_test

test_key_vault_soft_delete_fails if {
	_judged("key-vault-soft-delete", {"azurerm_key_vault.a": {"soft_delete_enabled": false}}) == {
		`deny: azurerm_key_vault.a: expected soft_delete_enabled to be true, found false`,
	}
}

test_the_remedy_for_key_vault_soft_delete_passes if {
	_judged("key-vault-soft-delete", {"azurerm_key_vault.a": {"soft_delete_enabled": true}}) == set()
}
