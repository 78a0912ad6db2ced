package policycheck.packs.terraform_test

test_storage_encryption_fails if {
	_judged("storage-encryption", {
		"azurerm_managed_disk.a": {"encryption_settings": [{"enabled": false}]},
		"aws_dax_cluster.a": {},
	}) == {
		`deny: azurerm_managed_disk.a: expected encryption_settings.0.enabled to be true, found false`,
		`deny: aws_dax_cluster.a: expected server_side_encryption.0.enabled to be true, found none, which means false`,
	}
}

test_the_remedy_for_storage_encryption_passes if {
	_judged("storage-encryption", {
		"azurerm_managed_disk.a": {"encryption_settings": [{"enabled": true}]},
		"aws_dax_cluster.a": {"server_side_encryption": [{"enabled": true}]},
	}) == set()
}
