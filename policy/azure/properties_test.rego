package policycheck.packs.azure_test

test_a_row_without_properties_is_not_passed if {
	found := _report(_row("Microsoft.KeyVault/vaults", {"properties": null}))
	found == {"warn: shop/a: expected the row to have properties, found none, so the rules for microsoft.keyvault/vaults could not check it"}
}

test_other_types_need_no_properties if _report(_disk({"properties": null})) == set()
