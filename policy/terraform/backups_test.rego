package policycheck.packs.terraform_test

test_backups_warns if {
	_judged("backups", {
		"google_sql_database_instance.a": {},
		"aws_db_instance.a": {"backup_retention_period": 0},
	}) == {
		`warn: google_sql_database_instance.a: expected settings.0.backup_configuration.0.enabled to be true, found none, which means false`,
		`warn: aws_db_instance.a: expected backup_retention_period to be at least 1, found 0`,
	}
}

test_the_remedy_for_backups_passes if {
	_judged("backups", {
		"google_sql_database_instance.a": {"settings": [{"backup_configuration": [{"enabled": true}]}]},
		"aws_db_instance.a": {"backup_retention_period": 7},
	}) == set()
}
