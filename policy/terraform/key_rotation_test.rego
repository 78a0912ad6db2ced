package policycheck.packs.terraform_test

test_key_rotation_warns if {
	_judged("key-rotation", {
		"google_kms_crypto_key.a": {},
		"azurerm_key_vault_key.a": {},
		"aws_kms_key.a": {},
	}) == {
		`warn: google_kms_crypto_key.a: expected rotation_period, found none`,
		`warn: azurerm_key_vault_key.a: expected rotation_policy.0.automatic, found none`,
		`warn: aws_kms_key.a: expected enable_key_rotation to be true, found none, which means false`,
	}
}

test_the_remedy_for_key_rotation_passes if {
	_judged("key-rotation", {
		"google_kms_crypto_key.a": {"rotation_period": "7776000s"},
		"azurerm_key_vault_key.a": {"rotation_policy": [{"automatic": [{}]}]},
		"aws_kms_key.a": {"customer_master_key_spec": "RSA_2048"},
	}) == set()
}
