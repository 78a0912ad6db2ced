package policycheck.packs.terraform_test

test_database_tls_warns if {
	_judged("database-tls", {
		"azurerm_postgresql_server.a": {"ssl_enforcement_enabled": false},
		"google_sql_database_instance.a": {},
	}) == {
		`warn: azurerm_postgresql_server.a: expected ssl_enforcement_enabled to be true, found false`,
		`warn: google_sql_database_instance.a: expected settings.0.ip_configuration.0.ssl_mode to be ENCRYPTED_ONLY or stricter, found none, which means "ALLOW_UNENCRYPTED_AND_ENCRYPTED"`,
	}
}

test_the_remedy_for_database_tls_passes if {
	_judged("database-tls", {
		"azurerm_postgresql_server.a": {"ssl_enforcement_enabled": true},
		"google_sql_database_instance.a": {"settings": [{"ip_configuration": [{"ssl_mode": "ENCRYPTED_ONLY"}]}]},
	}) == set()
}

test_a_task_mounts_efs_over_tls if {
	volumes := [
		{"efs_volume_configuration": []},
		{"efs_volume_configuration": [{"transit_encryption": "ENABLED"}]},
		{"efs_volume_configuration": [{"transit_encryption": ""}]},
	]
	_judged("database-tls", {"aws_ecs_task_definition.a": {"volume": volumes}}) == {`warn: aws_ecs_task_definition.a: expected volume.2.efs_volume_configuration.0.transit_encryption to be "ENABLED", found none, which means "DISABLED"`}
}
