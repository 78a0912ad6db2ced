package policycheck.packs.terraform_test

test_password_login_fails if {
	_judged("password-login", {"azurerm_linux_virtual_machine.a": {"disable_password_authentication": false}}) == {
		`deny: azurerm_linux_virtual_machine.a: expected disable_password_authentication to be true, found false`,
	}
}

test_the_remedy_for_password_login_passes if {
	_judged("password-login", {"azurerm_linux_virtual_machine.a": {"disable_password_authentication": true}}) == set()
}
