package policycheck.packs.terraform_test

_trusting(statement) := _report(_plan([_new("aws_iam_role.a", {"assume_role_policy": _policy(object.union({"Action": "sts:AssumeRole"}, statement))})]))

test_trusting_everyone_fails if {
	every statement in [
		{"Principal": "*"},
		{"Principal": {"AWS": ["111111111111", "*"]}},
		{"NotPrincipal": {"AWS": "111111111111"}},
		{"Principal": "*", "Condition": {"Bool": {"aws:SecureTransport": "true"}}},
	] {
		_trusting(statement) == {"deny: aws_iam_role.a: expected named principals or a condition, found Action sts:AssumeRole allowed to everyone"}
	}
}

test_a_named_principal_or_a_condition_passes if {
	_trusting({"Principal": {"Service": "ec2.amazonaws.com"}}) == set()
	_trusting({"Principal": "*", "Condition": {"StringEquals": {"aws:PrincipalOrgID": "o-1"}}}) == set()
}

test_an_unknown_resource_policy_warns if {
	_report(_plan([_partly_known("aws_sqs_queue_policy.a", {}, {"policy": true})])) == {_in_doubt("aws_sqs_queue_policy.a", "policy", "iam-public-principal")}
}

test_a_queue_is_not_blamed_for_a_policy_set_elsewhere if {
	_report(_configured([_unchanged("aws_sqs_queue.a", {"policy": _world_readable})], {"aws_sqs_queue.a": {}})) == set()
}

test_an_open_search_domain_fails_unless_something_else_guards_it if {
	open := _policy({"Principal": "*", "Action": "es:*"})
	policy := _new("aws_opensearch_domain_policy.a", {"domain_name": "a", "access_policies": open})
	count(_report(_plan([policy]))) == 1
	every guard in [{"vpc_options": [{}]}, {"advanced_security_options": [{"enabled": true}]}] {
		domain := _new("aws_opensearch_domain.a", object.union(guard, {"domain_name": "a", "access_policies": open}))
		_report(_plan([domain, policy])) == set()
	}
}
