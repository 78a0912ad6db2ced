package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Databases are encrypted at rest
# description: >-
#   The disks, backups and snapshots of an unencrypted database can be read by anyone who obtains them,
#   and encryption cannot be turned on later without a migration.
# related_resources:
# - https://docs.aws.amazon.com/AmazonRDS/latest/UserGuide/Overview.Encryption.html
# custom:
#   id: terraform.database-encryption
#   severity: high
#   since: "0.1"
#   remediation: Set the attribute in the message to `true` before the database is created.
deny contains terraform.finding(resource, [attribute], msg) if {
	some type in _types
	attribute := _database_encryption[type]
	some resource in terraform.resources_of(type)
	not _encryption_is_undecided(resource, attribute)
	found := object.get(resource.values, attribute, null)

	# Some of these attributes are strings in newer providers.
	not found in {true, "true"}
	msg := sprintf("expected %s to be true, found %s", [attribute, private.show(found)])
}

_unknown contains _in_doubt(resource, [attribute], "database-encryption") if {
	some type in _types
	attribute := _database_encryption[type]
	some resource in terraform.resources_of(type)
	_encryption_is_undecided(resource, attribute)
}

_database_encryption := {
	"aws_db_instance": "storage_encrypted",
	"aws_docdb_cluster": "storage_encrypted",
	"aws_elasticache_replication_group": "at_rest_encryption_enabled",
	"aws_neptune_cluster": "storage_encrypted",
	"aws_rds_cluster": "storage_encrypted",
	"aws_redshift_cluster": "encrypted",
}

_encryption_is_undecided(resource, attribute) if {
	terraform.is_unknown(resource, [attribute])
	not _is_unencrypted_by_default(resource, attribute)
}

# Redshift, Valkey and Aurora Serverless v1 have other defaults.
_is_unencrypted_by_default(resource, attribute) if {
	_is_left_out(resource, attribute)
	resource.type != "aws_redshift_cluster"
	not resource.values.engine == "valkey"
	not resource.values.engine_mode == "serverless"
	not _is_pending(resource, "engine")
	not _is_pending(resource, "engine_mode")
}

# A replica or a restored copy takes its encryption from its source.
_encryption_is_undecided(resource, attribute) if {
	object.get(resource.values, attribute, null) == null
	some source in [
		"global_cluster_identifier", "global_replication_group_id", "replicate_source_db",
		"replication_source_identifier", "restore_to_point_in_time", "snapshot_identifier",
	]
	_is_set(resource, source)
}

_is_set(resource, attribute) if count(terraform.value(resource, [attribute])) > 0

_is_set(resource, attribute) if _is_pending(resource, attribute)
