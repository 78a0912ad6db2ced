package policycheck.packs.terraform

# METADATA
# title: Databases are backed up
# description: >-
#   With no automatic backups, there is no way back from a bad migration or a deleted table. Azure's
#   databases always have them.
# related_resources:
# - https://docs.aws.amazon.com/AmazonRDS/latest/UserGuide/USER_WorkingWithAutomatedBackups.html
# custom:
#   id: terraform.backups
#   severity: high
#   since: "0.2"
#   remediation: Keep automatic backups for at least a few days.
warn contains finding if some finding in _breaches["backups"]

_expectations["backups"] := [
	{
		"types": ["aws_db_instance"],
		"at": "backup_retention_period",
		"refuses": [0],
		"expects": "at least 1",
		"default": 0,
		"unless": {"replicate_source_db": "set"},
	},
	{"types": ["aws_lightsail_database"], "at": "backup_retention_enabled", "wants": [true]},
	{
		"types": ["aws_redshift_cluster"],
		"at": "automated_snapshot_retention_period",
		"refuses": [0],
		"expects": "at least 1",
	},
	{
		"types": ["google_sql_database_instance"],
		"at": "settings.0.backup_configuration.0.enabled",
		"wants": [true],
		"default": false,
		"unless": {"master_instance_name": "set"},
	},
]
