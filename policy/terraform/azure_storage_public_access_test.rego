package policycheck.packs.terraform_test

test_azure_storage_public_access_fails if {
	_judged("azure-storage-public-access", {"azurerm_storage_account.a": {"allow_nested_items_to_be_public": true}}) == {
		`deny: azurerm_storage_account.a: expected allow_nested_items_to_be_public to be false, found true`,
	}
}

test_the_remedy_for_azure_storage_public_access_passes if {
	_judged("azure-storage-public-access", {"azurerm_storage_account.a": {"allow_nested_items_to_be_public": false}}) == set()
}
