package policycheck.packs.terraform_test

test_public_load_balancer_warns if {
	_judged("public-load-balancer", {"aws_lb.a": {}}) == {
		`warn: aws_lb.a: expected internal to be true, found none, which means false`,
	} with data.policycheck.settings as {"terraform": {"hardening": true}}
}

test_the_remedy_for_public_load_balancer_passes if {
	_judged("public-load-balancer", {"aws_lb.a": {"internal": true}}) == set() with data.policycheck.settings as {"terraform": {"hardening": true}}
}
