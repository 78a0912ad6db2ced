package policycheck.packs.terraform_test

test_azure_role_wildcard_fails if {
	_judged("azure-role-wildcard", {"azurerm_role_definition.a": {"permissions": [{"actions": ["*"]}]}}) == {
		`deny: azurerm_role_definition.a: expected permissions.0.actions to be named actions, found "*"`,
	}
}

test_the_remedy_for_azure_role_wildcard_passes if {
	_judged("azure-role-wildcard", {"azurerm_role_definition.a": {"permissions": [{"actions": ["*/read"]}]}}) == set()
}
