package policycheck.packs.terraform_test

test_azure_storage_public_access_fails if {
	_judged("azure-storage-public-access", {"azurerm_storage_account.a": {"allow_nested_items_to_be_public": true}}) == {
		`deny: azurerm_storage_account.a: expected allow_nested_items_to_be_public to be false, found true`,
	}
}

test_the_remedy_for_azure_storage_public_access_passes if {
	_judged("azure-storage-public-access", {"azurerm_storage_account.a": {"allow_nested_items_to_be_public": false}}) == set()
}

test_the_version_constraint_settles_the_default if {
	every constraint, level in {
		"~> 3.0": "deny", "=4.1.0": "deny", "4.1.0": "deny", ">= 3.1, < 5.0.0": "deny",
		">= 3.0": "warn", "~> 5.0": "warn", "< 5.2": "warn",
	} {
		provider := {"name": "azurerm", "version_constraint": constraint}
		plan := object.union(_plan([_new("azurerm_storage_account.a", {})]), {"configuration": {"provider_config": {"azurerm": provider}}})
		[line] = [found | some found in _report_of("azure-storage-public-access", plan)]
		startswith(line, level)
	}
}
