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

test_a_file_system_that_leaves_encryption_out_fails if {
	plan := _configured([_left_to_the_account[1]], {"aws_efs_file_system.a": {}})
	_report(plan) == {"deny: aws_efs_file_system.a: expected encrypted to be true, found none"}
}

test_launch_configurations_and_fleets_are_machines_too if {
	_report(_plan([
		_new("aws_launch_configuration.a", {"root_block_device": [{"encrypted": false}]}),
		_new("aws_spot_fleet_request.a", {"launch_specification": [{"ebs_block_device": [{"encrypted": false}]}]}),
	])) == {
		"deny: aws_launch_configuration.a: expected root_block_device.0.encrypted to be true, found false",
		"deny: aws_spot_fleet_request.a: expected launch_specification.0.ebs_block_device.0.encrypted to be true, found false",
	}
}

test_a_launch_configuration_with_no_root_device_is_left_to_the_account if {
	_report(_plan([_new("aws_launch_configuration.a", {})])) == {_in_doubt("aws_launch_configuration.a", "root_block_device.0.encrypted", "volume-encryption")}
}

test_volumes_that_leave_encryption_out_get_one_warning_each if {
	machine := _partly_known("aws_instance.a", {"ebs_block_device": [{}]}, {"root_block_device": true, "ebs_block_device": [{"encrypted": true}]})
	changes := [machine, _partly_known("aws_ebs_volume.a", {}, {"encrypted": true})]
	blocks := {"aws_instance.a": {"ebs_block_device": [{}]}, "aws_ebs_volume.a": {}}
	_report_of("volume-encryption-unset", _configured(changes, blocks)) == {
		"warn: aws_ebs_volume.a: expected encrypted to be true, found none, which leaves it to the account",
		"warn: aws_instance.a: expected root_block_device.0.encrypted and ebs_block_device.0.encrypted to be true, found none, which leaves it to the account",
	}
	settled := array.concat(changes, [_new("aws_ebs_encryption_by_default.a", {"enabled": true})])
	_report_of("volume-encryption-unset", _configured(settled, blocks)) == set()
}

test_encryption_that_is_pending_or_a_templates_stays_a_doubt if {
	changes := [_left_to_the_account[0], _partly_known("aws_ebs_volume.a", {}, {"encrypted": true})]
	blocks := {"aws_instance.a": {"launch_template": [{}]}, "aws_ebs_volume.a": {"encrypted": {"references": ["var.a"]}}}
	_report_of("volume-encryption-unset", _configured(changes, blocks)) == {
		_in_doubt("aws_instance.a", "root_block_device.0.encrypted", "volume-encryption"),
		_in_doubt("aws_ebs_volume.a", "encrypted", "volume-encryption"),
	}
}
