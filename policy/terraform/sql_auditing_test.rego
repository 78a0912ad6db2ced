package policycheck.packs.terraform_test

test_sql_auditing_warns if {
	_judged("sql-auditing", {"azurerm_mssql_server.a": {"id": "a"}}) == {
		`warn: azurerm_mssql_server.a: expected an azurerm_mssql_server_extended_auditing_policy, found none`,
	}
}

test_the_remedy_for_sql_auditing_passes if {
	_judged("sql-auditing", {
		"azurerm_mssql_server.a": {"id": "a"},
		"azurerm_mssql_server_extended_auditing_policy.a": {"server_id": "a"},
	}) == set()
}

_cloud_sql(version, flags) := {"database_version": version, "settings": [{"database_flags": flags}]}

test_each_engine_needs_its_own_audit_log if {
	_judged("sql-auditing", {
		"aws_db_instance.a": {"engine": "mysql", "enabled_cloudwatch_logs_exports": ["error"]},
		"aws_rds_cluster.a": {"engine": "aurora-postgresql"},
		"aws_redshift_cluster.a": {"cluster_identifier": "a"},
		"google_sql_database_instance.a": _cloud_sql("POSTGRES_16", [{"name": "cloudsql.enable_pgaudit", "value": "off"}]),
		"google_sql_database_instance.b": _cloud_sql("SQLSERVER_2022_WEB", []),
	}) == {
		"warn: aws_db_instance.a: expected enabled_cloudwatch_logs_exports to include audit, found it left out",
		"warn: aws_rds_cluster.a: expected enabled_cloudwatch_logs_exports to include postgresql, found none",
		"warn: aws_redshift_cluster.a: expected an aws_redshift_logging, found none",
		"warn: google_sql_database_instance.a: expected settings.0.database_flags to include cloudsql.enable_pgaudit = on, found it left out",
		"warn: google_sql_database_instance.b: expected settings.0.sql_server_audit_config, found none",
	}
}

test_audited_databases_pass if {
	_judged("sql-auditing", {
		"aws_db_instance.a": {"engine": "mysql", "enabled_cloudwatch_logs_exports": ["audit", null]},
		"aws_db_instance.b": {"engine": "sqlserver-ex"},
		"aws_redshift_cluster.a": {"cluster_identifier": "a"},
		"aws_redshift_logging.a": {"cluster_identifier": "a"},
		"google_sql_database_instance.a": _cloud_sql("MYSQL_8_0", [{"name": "cloudsql_mysql_audit", "value": "ON"}]),
	}) == set()
}

test_an_unknown_log_or_flag_is_a_doubt if {
	_judged("sql-auditing", {
		"aws_db_instance.a": {"engine": "mysql", "enabled_cloudwatch_logs_exports": ["error", null]},
		"google_sql_database_instance.a": _cloud_sql("POSTGRES_16", [{"name": "cloudsql.enable_pgaudit"}]),
	}) == {
		_in_doubt("aws_db_instance.a", "enabled_cloudwatch_logs_exports", "sql-auditing"),
		_in_doubt("google_sql_database_instance.a", "settings.0.database_flags", "sql-auditing"),
	}
}
