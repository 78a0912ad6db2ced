package policycheck.packs.terraform_test

_drafted(address, statements) := _plan([_changed(address, {
	"after": {},
	"after_unknown": {"policy": true},
	"after_draft": {"policy": json.marshal({"Statement": statements})},
})])

_allow(action, more) := object.union({"Effect": "Allow", "Action": action}, more)

test_a_draft_is_checked_by_its_statements if {
	statements := [_allow("*", {"Resource": "*"}), _allow("sqs:*", {"Resource": "(an ARN or id)"})]
	_report(_drafted("aws_iam_policy.a", statements)) == {`deny: aws_iam_policy.a: expected named actions, found Action "*" on Resource "*"`}
}

test_unknown_parts_that_cannot_matter_are_no_doubt if {
	_report(_drafted("aws_iam_policy.a", [
		_allow("s3:GetObject", {"Resource": "(unknown)"}),
		_allow("s3:*", {"Resource": "arn:aws:s3:::(unknown)/*"}),
		{"Effect": "Deny", "Action": "(unknown)", "Resource": "*"},
	])) == set()
	_report(_drafted("aws_sqs_queue_policy.a", [_allow("sqs:*", {"Principal": {"AWS": "(an ARN or id)"}})])) == set()
}

test_unknown_parts_that_may_matter_are_a_doubt if {
	every statement in [
		"(unknown)",
		{"Effect": "(unknown)", "Action": "*", "Resource": "*"},
		_allow("s3:(unknown)", {"Resource": "*"}),
		_allow("s3:*", {"Resource": ["(unknown)"]}),
		_allow("iam:PassRole", {"Resource": "(unknown)"}),
		_allow("*", {"Resource": "*", "Condition": "(unknown)"}),
	] {
		_report(_drafted("aws_iam_policy.a", [statement])) == {_in_doubt("aws_iam_policy.a", "policy", "iam-admin")}
	}
	every principal in ["(unknown)", {"AWS": ["(unknown)"]}, {"(unknown)": "*"}] {
		found := _report(_drafted("aws_sqs_queue_policy.a", [_allow("sqs:*", {"Principal": principal})]))
		found == {_in_doubt("aws_sqs_queue_policy.a", "policy", "iam-public-principal")}
	}
}
