package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: APIs and functions ask who is calling
# description: >-
#   With no authorisation, anyone who finds the address can call it, at your expense. A method or a route
#   that is named for signing in, signing up or a health check is reported only when `hardening` is set.
# related_resources:
# - https://docs.aws.amazon.com/apigateway/latest/developerguide/apigateway-control-access-to-api.html
# custom:
#   id: terraform.unauthenticated-api
#   severity: medium
#   since: "0.2"
#   remediation: >-
#     Add an authoriser or use IAM. If the endpoint is meant to be public, or checks callers itself, waive
#     the finding.
warn contains finding if some finding in _breaches["unauthenticated-api"]

_expectations["unauthenticated-api"] := [
	# Browsers send no credentials with a CORS preflight.
	{
		"types": ["aws_api_gateway_method"],
		"at": "authorization",
		"refuses": ["NONE"],
		"expects": "IAM or an authoriser",
		"unless": {"api_key_required": [true], "http_method": ["OPTIONS"]},
		"intended": _open_route_names,
	},
	# A WebSocket API authorises only its $connect route.
	{
		"types": ["aws_apigatewayv2_route"],
		"at": "authorization_type",
		"refuses": ["NONE"],
		"expects": "IAM or an authoriser",
		"default": "NONE",
		"unless": {"api_key_required": [true]},
		"only": {"route_key": "^(\\$connect|\\$default|(ANY|GET|HEAD|POST|PUT|PATCH|DELETE) .*)$"},
		"intended": _open_route_names,
	},
	{"types": ["aws_lambda_function_url"], "at": "authorization_type", "wants": ["AWS_IAM"]},
	{"types": ["google_cloud_run_v2_service"], "at": "invoker_iam_disabled", "wants": [false]},
	{
		"types": ["google_cloud_run_*_iam_policy", "google_cloudfunctions*_iam_policy"],
		"at": "policy_data",
		"refuses_pattern": `"all(Authenticated)?Users"`,
		"expects": "for named principals",
	},
	{
		"types": ["google_*_iam_binding"],
		"at": "members",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "named principals",
		"only": {"role": ["roles/cloudfunctions.invoker", "roles/run.invoker"]},
		"made_here": true,
	},
	{
		"types": ["google_*_iam_member"],
		"at": "member",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "a named principal",
		"only": {"role": ["roles/cloudfunctions.invoker", "roles/run.invoker"]},
		"made_here": true,
	},
]

_open_route_names := `(^|[^a-z])(log_?in|sign_?(in|up)|register|health(z|check)?)([^a-z]|$)`

# Both kinds of API have a $default route, and a WebSocket API's cannot take an authoriser.
_is_exempt(_, route) if {
	route.type == "aws_apigatewayv2_route"
	route.values.route_key == "$default"
	[route.plan, _api_of(route)] in _websocket_apis
}

_websocket_apis contains [api.plan, name] if {
	some api in terraform.resources_of("aws_apigatewayv2_api")
	api.values.protocol_type == "WEBSOCKET"
	some name in [api.address, object.get(api.values, "id", api.address)]
}

_api_of(route) := _target(route, "aws_apigatewayv2_api", "api_id")
