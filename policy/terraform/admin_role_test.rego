package policycheck.packs.terraform_test

test_admin_role_warns if {
	_judged("admin-role", {
		"google_project_iam_member.a": {"role": "roles/editor"},
		"azurerm_role_assignment.a": {"role_definition_name": "Owner"},
	}) == {
		`warn: google_project_iam_member.a: expected role to be a predefined or custom role, found "roles/editor"`,
		`warn: azurerm_role_assignment.a: expected role_definition_name to be a narrower role, found "Owner"`,
	}
}

test_the_remedy_for_admin_role_passes if {
	_judged("admin-role", {
		"google_project_iam_member.a": {"role": "roles/viewer"},
		"azurerm_role_assignment.a": {"role_definition_name": "Reader"},
	}) == set()
}
