package policycheck.packs.terraform_test

test_message_encryption_warns if {
	_judged("message-encryption", {"aws_sns_topic.a": {}}) == {
		`warn: aws_sns_topic.a: expected kms_master_key_id, found none`,
	}
}

test_the_remedy_for_message_encryption_passes if {
	_judged("message-encryption", {"aws_sns_topic.a": {"kms_master_key_id": "alias/a"}}) == set()
}
