package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# The ids of the rules that have nothing to check in this input, so that a report does not count them as passed.
idle contains id if {
	some id, types in _types_by_rule
	types & _types == set()
}

idle contains "terraform.unknown-value" if _types & union({types | some types in _types_by_rule}) == set()

idle contains "terraform.stateful-destroy" if not _changes_a_stateful_resource

idle contains "terraform.required-tags" if private.is_off(_settings.required_tags)

idle contains "terraform.required-tags" if _types == set()

_changes_a_stateful_resource if {
	some resource in terraform.changes
	resource.type in _settings.stateful_types
}

_types_by_rule := {
	"terraform.azure-storage-https": {"azurerm_storage_account"},
	"terraform.azure-storage-tls": {"azurerm_storage_account"},
	"terraform.database-encryption": object.keys(_database_encryption),
	"terraform.database-public": union({_aws_databases, _azure_database_firewalls, {"google_sql_database_instance"}}),
	"terraform.iam-admin": object.keys(_identity_types),
	"terraform.iam-public-principal": object.keys(_resource_policies),
	"terraform.iam-wildcard": object.keys(_identity_types),
	"terraform.open-ports": object.keys(_firewall_forms),
	"terraform.s3-encryption": {"aws_s3_bucket"},
	"terraform.s3-public": object.keys(_bucket_grants),
	"terraform.s3-public-access-block": _public_access_blocks,
	"terraform.s3-versioning": {"aws_s3_bucket", "aws_s3_bucket_versioning"},
	"terraform.volume-encryption": _volume_types,
}
