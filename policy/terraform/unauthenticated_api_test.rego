package policycheck.packs.terraform_test

test_unauthenticated_api_warns if {
	_judged("unauthenticated-api", {
		"google_cloud_run_service_iam_member.a": {"role": "roles/run.invoker", "member": "allUsers"},
		"aws_apigatewayv2_route.a": {"route_key": "GET /a"},
	}) == {
		`warn: google_cloud_run_service_iam_member.a: expected member to be a named principal, found "allUsers"`,
		`warn: aws_apigatewayv2_route.a: expected authorization_type to be IAM or an authoriser, found none, which means "NONE"`,
	}
}

test_the_remedy_for_unauthenticated_api_passes if {
	_judged("unauthenticated-api", {
		"google_cloud_run_service_iam_member.a": {"role": "roles/run.invoker", "member": "user:a@example.com"},
		"aws_apigatewayv2_route.a": {"route_key": "OPTIONS /a"},
	}) == set()
}

test_a_way_to_sign_in_waits_for_hardening if {
	resources := {"aws_api_gateway_method.post_login": {"authorization": "NONE"}}
	_judged("unauthenticated-api", resources) == set()
	count(_judged("unauthenticated-api", resources)) == 1 with data.policycheck.settings as _hardening
}
