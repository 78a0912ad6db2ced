package policycheck.packs.terraform_test

test_an_unencrypted_database_fails if {
	_report(_plan([_new("aws_db_instance.a", {"storage_encrypted": false})])) == {"deny: aws_db_instance.a: expected storage_encrypted to be true, found false"}
}

test_null_is_not_encrypted if {
	_report(_plan([_new("aws_db_instance.a", {"storage_encrypted": null, "restore_to_point_in_time": []})])) == {"deny: aws_db_instance.a: expected storage_encrypted to be true, found none"}
}

test_an_encrypted_database_passes if {
	_report(_plan([_new("aws_db_instance.a", {"storage_encrypted": true}), _new("aws_redshift_cluster.a", {"encrypted": "true"})])) == set()
}

test_unknown_encryption_warns if {
	every resource in [
		_partly_known("aws_db_instance.a", {}, {"storage_encrypted": true}),
		_new("aws_db_instance.a", {"replicate_source_db": "primary"}),
		_partly_known("aws_db_instance.a", {}, {"replicate_source_db": true}),
	] {
		_report(_plan([resource])) == {_in_doubt("aws_db_instance.a", "storage_encrypted", "database-encryption")}
	}
}

test_a_computed_snapshot_identifier_is_no_excuse if {
	plan := _configured([_partly_known("aws_db_instance.a", {}, {"snapshot_identifier": true})], {"aws_db_instance.a": {}})
	_report(plan) == {"deny: aws_db_instance.a: expected storage_encrypted to be true, found none"}
}

test_a_forgotten_database_is_not_checked if {
	_report(_plan([_changed("aws_db_instance.a", {"actions": ["forget"], "after": {}})])) == set()
}

test_left_out_encryption_takes_the_default_of_the_engine if {
	every engine, found in {
		"redis": "deny: aws_elasticache_replication_group.a: expected at_rest_encryption_enabled to be true, found none",
		"valkey": _in_doubt("aws_elasticache_replication_group.a", "at_rest_encryption_enabled", "database-encryption"),
	} {
		group := _partly_known("aws_elasticache_replication_group.a", {"engine": engine}, {"at_rest_encryption_enabled": true})
		_report(_configured([group], {group.address: {}})) == {found}
	}
}
