package policycheck.packs.azure_test

_vault(properties) := _row("microsoft.keyvault/vaults", {"properties": properties})

test_an_unprotected_vault_is_reported if {
	_report(_vault({"enableSoftDelete": false})) == {
		"deny: shop/a: expected enableSoftDelete to be true, found false",
		"warn: shop/a: expected enablePurgeProtection to be true, found none",
	}
}

test_a_protected_vault_passes if _report(_vault({"enableSoftDelete": true, "enablePurgeProtection": true})) == set()

test_unset_soft_delete_is_off if {
	_report(_vault({"enablePurgeProtection": true})) == {"deny: shop/a: expected enableSoftDelete to be true, found none"}
}
