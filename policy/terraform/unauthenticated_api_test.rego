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

test_only_an_http_apis_default_route_needs_an_authoriser if {
	changes := [
		_new("aws_apigatewayv2_api.socket", {"protocol_type": "WEBSOCKET"}),
		_new("aws_apigatewayv2_api.http", {"protocol_type": "HTTP"}),
		_new("aws_apigatewayv2_route.connect", {"route_key": "$connect"}),
		_new("aws_apigatewayv2_route.message", {"route_key": "$default"}),
		_new("aws_apigatewayv2_route.http", {"route_key": "$default"}),
	]
	plan := _configured(changes, {address: {"api_id": {"references": [api]}} |
		some address, api in {
			"aws_apigatewayv2_route.connect": "aws_apigatewayv2_api.socket",
			"aws_apigatewayv2_route.message": "aws_apigatewayv2_api.socket",
			"aws_apigatewayv2_route.http": "aws_apigatewayv2_api.http",
		}
	})
	{split(line, ": ")[1] | some line in _report_of("unauthenticated-api", plan)} == {
		"aws_apigatewayv2_route.connect",
		"aws_apigatewayv2_route.http",
	}
}
