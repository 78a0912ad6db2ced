package policycheck.packs.terraform_test

_allowing(statement) := _report(_plan([_new("aws_iam_policy.a", {"policy": _policy(statement)})]))

test_escalating_actions_on_every_resource_fail if {
	_allowing({"Action": ["iam:passrole", "iam:Attach*", "iam:Get*"], "Resource": "*"}) == {`deny: aws_iam_policy.a: expected named resources, found iam:Attach*, iam:passrole on Resource "*"`}
}

test_destructive_actions_on_every_resource_warn if {
	_allowing({"Action": ["s3:Delete*", "s3:GetObject"], "Resource": "*"}) == {`warn: aws_iam_policy.a: expected named resources, found s3:Delete* on Resource "*"`}
}

test_limited_actions_pass if {
	_allowing({"Action": ["iam:PassRole", "s3:PutObject"], "Resource": "arn:aws:iam::1:role/a"}) == set()
	_allowing({"Action": "iam:PassRole", "Resource": "*", "Condition": {"StringEquals": {"iam:PassedToService": "a"}}}) == set()
	_allowing({"Action": ["logs:PutLogEvents", "ec2:Describe*"], "Resource": "*"}) == set()
}

test_every_action_on_a_bucket_warns_once if {
	_allowing({"Action": "s3:*", "Resource": ["arn:aws:s3:::a", "arn:aws:s3:::b"]}) == {"warn: aws_iam_policy.a: expected named actions, found s3:* on a bucket"}
	_allowing({"Action": "s3:*", "Resource": "*"}) == {`warn: aws_iam_policy.a: expected named actions, found s3:* on Resource "*"`}
	_allowing({"Action": "s3:*", "Resource": "arn:aws:s3:::a/*"}) == set()
}
