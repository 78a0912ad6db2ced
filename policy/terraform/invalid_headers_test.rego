package policycheck.packs.terraform_test

test_invalid_headers_warns if {
	_judged("invalid-headers", {"aws_lb.a": {}}) == {
		`warn: aws_lb.a: expected drop_invalid_header_fields to be true, found none, which means false`,
	}
}

test_the_remedy_for_invalid_headers_passes if {
	_judged("invalid-headers", {"aws_lb.a": {"drop_invalid_header_fields": true}}) == set()
}
