package policycheck.packs.terraform

# METADATA
# title: Databases are audited
# description: Without auditing, nobody can tell afterwards who read or changed the data.
# related_resources:
# - https://learn.microsoft.com/azure/azure-sql/database/auditing-overview
# - https://docs.aws.amazon.com/AmazonRDS/latest/UserGuide/USER_LogAccess.html
# - https://cloud.google.com/sql/docs/mysql/use-db-audit
# custom:
#   id: terraform.sql-auditing
#   severity: medium
#   since: "0.2"
#   remediation: >-
#     Turn on what the message names. On RDS, that exports the log, and the parameter or option group says
#     what goes into it.
warn contains finding if some finding in _breaches["sql-auditing"]

_expectations["sql-auditing"] := [
	{
		"types": ["aws_db_instance"],
		"at": "enabled_cloudwatch_logs_exports",
		"includes": ["audit"],
		"expects": "audit",
		"only": {"engine": "^(mariadb|mysql|oracle)"},
	},
	# PostgreSQL has no log of its own for this, since pgAudit writes to the server's.
	{
		"types": ["aws_db_instance", "aws_rds_cluster"],
		"at": "enabled_cloudwatch_logs_exports",
		"includes": ["postgresql"],
		"expects": "postgresql",
		"only": {"engine": ["aurora-postgresql", "postgres"]},
	},
	{
		"types": ["aws_rds_cluster"],
		"at": "enabled_cloudwatch_logs_exports",
		"includes": ["audit"],
		"expects": "audit",
		"only": {"engine": [null, "aurora", "aurora-mysql"]},
	},
	{"types": ["aws_docdb_cluster"], "at": "enabled_cloudwatch_logs_exports", "includes": ["audit"], "expects": "audit"},
	{"types": ["aws_neptune_cluster"], "at": "enable_cloudwatch_logs_exports", "includes": ["audit"], "expects": "audit"},
	{
		"types": ["aws_redshift_cluster"],
		"expects": "an aws_redshift_logging",
		"or_type": "aws_redshift_logging",
		"unless": {"logging.0.enable": [true]},
	},
	{
		"types": ["azurerm_mssql_server"],
		"expects": "an azurerm_mssql_server_extended_auditing_policy",
		"or_type": "azurerm_mssql_server_extended_auditing_policy",
		"unless": {"extended_auditing_policy": "set"},
	},
	{"types": ["azurerm_mssql_server_extended_auditing_policy"], "at": "enabled", "wants": [true]},
	{
		"types": ["google_sql_database_instance"],
		"at": "settings.0.database_flags",
		"includes": [{"name": "cloudsql_mysql_audit", "value": value} | some value in ["on", "force", "force_plus_permanent"]],
		"expects": "cloudsql_mysql_audit = ON",
		"only": {"database_version": "^MYSQL"},
	},
	{
		"types": ["google_sql_database_instance"],
		"at": "settings.0.database_flags",
		"includes": [{"name": "cloudsql.enable_pgaudit", "value": "on"}],
		"expects": "cloudsql.enable_pgaudit = on",
		"only": {"database_version": "^POSTGRES"},
	},
	{
		"types": ["google_sql_database_instance"],
		"at": "settings.0.sql_server_audit_config",
		"needs": true,
		"only": {"database_version": "^SQLSERVER"},
	},
]
