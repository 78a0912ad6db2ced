package policycheck.packs.terraform_test

_document := "data.aws_iam_policy_document.a"

_to_everyone := {"actions": ["sqs:*"], "resources": [null], "principals": [{"type": "*", "identifiers": ["*"]}], "condition": []}

_from_an_arn := {"references": ["aws_sqs_queue.a.arn", "aws_sqs_queue.a"]}

# A plan in which the policy of a resource is a document that is read at apply.
_deferred(address, values, unknown, references) := _configured(
	[
		_partly_known(address, {}, {"policy": true}),
		{
			"address": _document, "mode": "data", "type": "aws_iam_policy_document", "name": "a",
			"change": {"actions": ["read"], "after": values, "after_unknown": unknown},
		},
	],
	{
		address: {"policy": {"references": array.concat([concat(".", [_document, "json"]), _document], references)}},
		_document: {"statement": [{"resources": _from_an_arn, "principals": [{"identifiers": _from_an_arn}]}]},
	},
)

_queue_with(statement, unknown) := _report(_deferred("aws_sqs_queue_policy.a", {"statement": [statement]}, {"statement": [unknown]}, []))

_queue_in_doubt := {_in_doubt("aws_sqs_queue_policy.a", "policy", "iam-public-principal")}

test_a_deferred_statement_for_everyone_fails if {
	_queue_with(_to_everyone, {"resources": [true]}) == {"deny: aws_sqs_queue_policy.a: expected named principals or a condition, found Action sqs:* allowed to everyone"}
}

test_a_deferred_statement_that_is_restricted_passes if {
	_queue_with(object.union(_to_everyone, {"effect": "Deny"}), {}) == set()
	_queue_with(object.union(_to_everyone, {"condition": [{"variable": "aws:SourceArn"}]}), {"condition": [{"values": [true]}]}) == set()
	_queue_with({"principals": [{"type": "AWS", "identifiers": [null]}]}, {"principals": [{"identifiers": [true]}]}) == set()
}

test_what_the_plan_does_not_show_of_a_document_is_a_doubt if {
	_queue_with({}, {"principals": true}) == _queue_in_doubt
	_queue_with(_to_everyone, {"effect": true}) == _queue_in_doubt
	_report(_deferred("aws_sqs_queue_policy.a", {"statement": []}, {"source_policy_documents": true}, [])) == _queue_in_doubt
	_report(_deferred("aws_sqs_queue_policy.a", {"statement": [_to_everyone]}, {}, ["var.other"])) == _queue_in_doubt
	overridden := {"statement": [object.union(_to_everyone, {"sid": "a"})], "override_policy_documents": ["{}"]}
	_report(_deferred("aws_sqs_queue_policy.a", overridden, {}, [])) == _queue_in_doubt
}

test_a_deferred_identity_policy_is_read if {
	narrow := {"actions": ["s3:PutObject"], "resources": [null]}
	_report(_deferred("aws_iam_policy.a", {"statement": [narrow]}, {"statement": [{"resources": [true]}]}, [])) == set()
	_report(_deferred("aws_iam_policy.a", {"statement": [{"actions": ["*"], "resources": ["*"]}]}, {}, [])) == {`deny: aws_iam_policy.a: expected named actions, found Action "*" on Resource "*"`}
}
