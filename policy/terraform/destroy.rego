package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Resources that hold data are not destroyed
# description: >-
#   Deleting or replacing a database, a bucket, a disk or a key loses what it holds. A rename, or a
#   change to one attribute, is enough to cause it.
# related_resources:
# - https://developer.hashicorp.com/terraform/language/modules/develop/refactoring
# custom:
#   id: terraform.stateful-destroy
#   severity: high
#   since: "0.1"
#   remediation: >-
#     Use a `moved` block for a rename, or undo the change that forces the replacement. If the loss is
#     meant, waive the finding.
deny contains private.finding(resource.address, array.concat(resource.path, ["change", "actions"]), msg) if {
	some resource in terraform.changes
	terraform.is_destroyed(resource)
	resource.type in _settings.stateful_types
	msg := sprintf("expected a resource that holds data to be kept, found that the plan %s it", [_destruction(resource)])
}

_destruction(resource) := "replaces" if {
	"create" in resource.actions
} else := "deletes"

_default_stateful_types := [
	"aws_backup_vault",
	"aws_cognito_user_pool",
	"aws_db_instance",
	"aws_docdb_cluster",
	"aws_dynamodb_table",
	"aws_ebs_volume",
	"aws_efs_file_system",
	"aws_elasticache_replication_group",
	"aws_elasticsearch_domain",
	"aws_kms_key",
	"aws_msk_cluster",
	"aws_neptune_cluster",
	"aws_opensearch_domain",
	"aws_rds_cluster",
	"aws_redshift_cluster",
	"aws_s3_bucket",
	"aws_secretsmanager_secret",
	"azurerm_cosmosdb_account",
	"azurerm_key_vault",
	"azurerm_managed_disk",
	"azurerm_mssql_database",
	"azurerm_mssql_managed_instance",
	"azurerm_mssql_server",
	"azurerm_mysql_flexible_server",
	"azurerm_postgresql_flexible_server",
	"azurerm_storage_account",
	"azurerm_storage_container",
	"azurerm_storage_share",
	"google_bigquery_dataset",
	"google_bigtable_instance",
	"google_compute_disk",
	"google_filestore_instance",
	"google_kms_crypto_key",
	"google_spanner_database",
	"google_spanner_instance",
	"google_sql_database",
	"google_sql_database_instance",
	"google_storage_bucket",
]
