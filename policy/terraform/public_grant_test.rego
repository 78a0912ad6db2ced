package policycheck.packs.terraform_test

test_public_grant_fails if {
	_judged("public-grant", {
		"google_storage_bucket_iam_member.a": {"member": "allUsers"},
		"google_bigquery_dataset.a": {"access": [{"special_group": "allAuthenticatedUsers"}]},
		"azurerm_storage_container.a": {"container_access_type": "blob"},
		"aws_lambda_permission.a": {"principal": "*"},
	}) == {
		`deny: google_storage_bucket_iam_member.a: expected member to be a named principal, found "allUsers"`,
		`deny: google_bigquery_dataset.a: expected access.0.special_group to be a group of the project, found "allAuthenticatedUsers"`,
		`deny: azurerm_storage_container.a: expected container_access_type to be "private", found "blob"`,
		`deny: aws_lambda_permission.a: expected principal to be a named account or service, found "*"`,
	}
}

test_the_remedy_for_public_grant_passes if {
	_judged("public-grant", {
		"google_storage_bucket_iam_member.a": {"member": "group:a@example.com"},
		"google_bigquery_dataset.a": {"access": [{"special_group": "projectReaders"}]},
		"azurerm_storage_container.a": {"container_access_type": "private"},
		"aws_lambda_permission.a": {"principal": "*", "source_arn": "arn:a"},
	}) == set()
}

test_a_role_that_the_plan_makes_is_no_invoker if {
	grant := _partly_known("google_storage_bucket_iam_member.a", {"member": "allUsers"}, {"role": true})
	plan := _configured([grant], {grant.address: {"role": {"references": ["google_project_iam_custom_role.a"]}}})
	_report_of("public-grant", plan) == {`deny: google_storage_bucket_iam_member.a: expected member to be a named principal, found "allUsers"`}
	_report_of("unauthenticated-api", plan) == set()
}

test_a_permission_that_holds_only_for_a_functions_url_passes if {
	_judged("public-grant", {"aws_lambda_permission.a": {"principal": "*", "invoked_via_function_url": true}}) == set()
}
