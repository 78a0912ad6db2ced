package policycheck.packs.terraform_test

test_customer_keys_warns if {
	_judged("customer-keys", {"azurerm_managed_disk.a": {}}) == {
		`warn: azurerm_managed_disk.a: expected disk_encryption_set_id, found none`,
	} with data.policycheck.settings as {"terraform": {"hardening": true}}
}

test_the_remedy_for_customer_keys_passes if {
	_judged("customer-keys", {"azurerm_managed_disk.a": {"disk_encryption_set_id": "a"}}) == set() with data.policycheck.settings as {"terraform": {"hardening": true}}
}

test_a_key_that_aws_manages_is_not_your_own if {
	found := _judged("customer-keys", {"aws_sqs_queue.a": {"kms_master_key_id": "alias/aws/sqs"}}) with data.policycheck.settings as _hardening
	found == {`warn: aws_sqs_queue.a: expected kms_master_key_id to be a key of your own, found "alias/aws/sqs"`}
}
