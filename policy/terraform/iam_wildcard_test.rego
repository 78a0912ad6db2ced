package policycheck.packs.terraform_test

_admin := _policy({"Action": "*", "Resource": "*"})

_granting(statement) := _report(_plan([_new("aws_iam_policy.a", {"policy": _policy(statement)})]))

test_allowing_everything_fails if {
	every resource in [
		_new("aws_iam_policy.a", {"policy": _admin}),
		_new("aws_iam_user_policy.a", {"policy": json.marshal({"Statement": [{"Effect": "Allow", "Action": ["*:*"], "Resource": ["*"]}]})}),
		_new("aws_iam_role.a", {"inline_policy": [{"policy": _admin}]}),
		_new("aws_ssoadmin_permission_set_inline_policy.a", {"inline_policy": _admin}),
	] {
		_report(_plan([resource])) == {sprintf(`deny: %s: expected named actions, found Action "*" on Resource "*"`, [resource.address])}
	}
}

test_narrower_wildcards_warn if {
	_granting({"Action": "*", "Resource": "arn:aws:s3:::a"}) == {`warn: aws_iam_policy.a: expected named actions, found Action "*"`}
	_granting({"Action": ["s3:*", "ec2:Describe*"], "Resource": "*"}) == {`warn: aws_iam_policy.a: expected named actions, found s3:* on Resource "*"`}
	_granting({"NotAction": "iam:*", "Resource": "*"}) == {"warn: aws_iam_policy.a: expected named actions, found an Allow with NotAction"}
}

test_scoped_statements_pass if {
	_granting({"Action": "s3:*", "Resource": "arn:aws:s3:::a/*"}) == set()
	_granting({"Action": "ec2:Describe*", "Resource": "*"}) == set()
	_granting({"Effect": "Deny", "Action": "*", "Resource": "*"}) == set()
}

test_an_unknown_policy_warns if {
	_report(_plan([_partly_known("aws_iam_policy.a", {}, {"policy": true})])) == {_in_doubt("aws_iam_policy.a", "policy", "iam-admin")}
}

test_the_plan_that_deletes_a_role_policy_passes if {
	_report(_plan([
		_unchanged("aws_iam_role.a", {"name": "ci", "inline_policy": [{"name": "all", "policy": _admin}]}),
		_changed("aws_iam_role_policy.a", {"actions": ["delete"], "before": {"role": "ci", "name": "all"}, "after": null}),
	])) == set()
}

test_a_condition_softens_a_wildcard if {
	limited := {"Resource": "*", "Condition": {"StringEquals": {"aws:ResourceTag/team": "shop"}}}
	_granting(object.union(limited, {"Action": "*"})) == {`warn: aws_iam_policy.a: expected named actions, found Action "*"`}
	_granting(object.union(limited, {"Action": "ec2:*"})) == set()
}
