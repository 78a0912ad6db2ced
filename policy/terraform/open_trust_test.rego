package policycheck.packs.terraform_test

_github := {"oidc": [{"issuer_uri": "https://token.actions.githubusercontent.com"}]}

test_trust_in_every_customer_of_a_service_warns if {
	_judged("open-trust", {
		"aws_lambda_permission.a": {"principal": "s3.amazonaws.com"},
		"google_iam_workload_identity_pool_provider.a": _github,
	}) == {
		"warn: aws_lambda_permission.a: expected source_arn, found none",
		"warn: google_iam_workload_identity_pool_provider.a: expected attribute_condition, found none",
	}
}

test_the_remedies_for_open_trust_pass if {
	_judged("open-trust", {
		"aws_lambda_permission.a": {"principal": "s3.amazonaws.com", "source_account": "111122223333"},
		"aws_lambda_permission.b": {"principal": "111122223333"},
		"google_iam_workload_identity_pool_provider.a": object.union(_github, {"attribute_condition": "assertion.repository_owner_id == '1'"}),
		"google_iam_workload_identity_pool_provider.b": {"oidc": [{"issuer_uri": "https://id.example.com"}]},
	}) == set()
}
