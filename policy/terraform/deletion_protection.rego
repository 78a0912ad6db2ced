package policycheck.packs.terraform

# METADATA
# title: Databases are protected from deletion
# description: >-
#   Without protection, one mistaken command or rename deletes the database. Short-lived databases often
#   go without.
# related_resources:
# - https://docs.aws.amazon.com/AmazonRDS/latest/UserGuide/USER_DeleteInstance.html
# custom:
#   id: terraform.deletion-protection
#   severity: medium
#   since: "0.2"
#   remediation: Set `deletion_protection = true`.
warn contains finding if some finding in _breaches["deletion-protection"]

_expectations["deletion-protection"] := [
	{
		"types": ["aws_db_instance", "aws_docdb_cluster", "aws_neptune_cluster", "aws_rds_cluster"],
		"at": "deletion_protection",
		"wants": [true],
		"default": false,
		"unless": {"replicate_source_db": "set"},
	},
	{
		"types": ["google_spanner_database", "google_sql_database_instance"],
		"at": "deletion_protection",
		"wants": [true],
		"unless": {"master_instance_name": "set", "settings.0.deletion_protection_enabled": [true]},
	},
]
