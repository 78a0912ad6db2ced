package policycheck.packs.terraform_test

test_only_a_plain_parameter_that_is_named_like_a_secret_fails if {
	_report(_plan([
		_new("aws_ssm_parameter.a", {"name": "/shop/api-key", "type": "String"}),
		_new("aws_ssm_parameter.b", {"name": "/shop/password", "type": "SecureString"}),
		_new("aws_ssm_parameter.c", {"name": "/shop/host", "type": "String"}),
		_partly_known("aws_ssm_parameter.password", {}, {"name": true, "type": true}),
	])) == {
		"deny: aws_ssm_parameter.a: expected a parameter that is named like a secret to be a SecureString, found String",
		_in_doubt("aws_ssm_parameter.password", "type", "plain-parameter"),
	}
}
