package policycheck.packs.terraform_test

test_unencrypted_volumes_fail if {
	_report(_plan([
		_new("aws_ebs_volume.a", {"encrypted": false}),
		_new("aws_instance.a", {"root_block_device": [{"encrypted": false}], "ebs_block_device": [{"encrypted": true}, {"encrypted": false}]}),
		_new("aws_launch_template.a", {"block_device_mappings": [{"ebs": [{"encrypted": null}]}, {"ebs": [{"encrypted": "false"}]}]}),
	])) == {
		"deny: aws_ebs_volume.a: expected encrypted to be true, found false",
		"deny: aws_instance.a: expected root_block_device.0.encrypted to be true, found false",
		"deny: aws_instance.a: expected ebs_block_device.1.encrypted to be true, found false",
		`deny: aws_launch_template.a: expected block_device_mappings.1.ebs.0.encrypted to be true, found "false"`,
	}
}

test_encrypted_volumes_pass if {
	_report(_plan([_new("aws_efs_file_system.a", {"encrypted": true}), _new("aws_instance.a", {"root_block_device": []})])) == set()
}

_left_to_the_account := [
	_partly_known("aws_instance.a", {}, {"root_block_device": true}),
	_partly_known("aws_efs_file_system.a", {}, {"encrypted": true}),
]

test_unknown_is_not_encrypted if {
	_report(_plan(_left_to_the_account)) == {
		_in_doubt("aws_instance.a", "root_block_device.0.encrypted", "volume-encryption"),
		_in_doubt("aws_efs_file_system.a", "encrypted", "volume-encryption"),
	}
}

test_encryption_by_default_settles_ebs_only if {
	changes := array.concat(_left_to_the_account, [_new("aws_ebs_encryption_by_default.a", {"enabled": true})])
	_report(_plan(changes)) == {_in_doubt("aws_efs_file_system.a", "encrypted", "volume-encryption")}
}
