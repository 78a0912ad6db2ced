package policycheck.packs.terraform_test

test_plain_http_fails if {
	_judged("plain-http", {
		"azurerm_linux_web_app.a": {},
		"azurerm_application_gateway.a": {"http_listener": [{"protocol": "Http"}]},
	}) == {
		`deny: azurerm_linux_web_app.a: expected https_only to be true, found none, which means false`,
		`deny: azurerm_application_gateway.a: expected http_listener.0.protocol to be "Https", found "Http"`,
	}
}

test_the_remedy_for_plain_http_passes if {
	_judged("plain-http", {
		"azurerm_linux_web_app.a": {"https_only": true},
		"azurerm_application_gateway.a": {"http_listener": [{"protocol": "Https"}]},
	}) == set()
}

test_a_listener_with_no_protocol_needs_a_certificate if {
	_judged("plain-http", {"aws_lb_listener.a": {"port": 80}, "aws_lb_listener.b": {"port": 443, "certificate_arn": "a"}}) == {"deny: aws_lb_listener.a: expected certificate_arn, found none"}
}

test_a_search_domain_takes_http_unless_it_has_endpoint_options if {
	_judged("plain-http", {
		"aws_opensearch_domain.a": {},
		"aws_opensearch_domain.b": {"domain_endpoint_options": [{}]},
	}) == {"deny: aws_opensearch_domain.a: expected domain_endpoint_options, found none"}
}
