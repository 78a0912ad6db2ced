package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# The host reads this for every input, and one string costs it far less than a set of them.
idle_ids := concat(" ", idle)

# The ids of the rules that have nothing to check in this input, so that a report does not count them as passed.
idle contains id if {
	some id in (object.keys(_types_by_rule) | {concat(".", ["terraform", rule]) | some rule, _ in _expectations})
	not id in _busy
}

idle contains "terraform.unknown-value" if _busy == set()

_busy contains id if {
	some id, types in _types_by_rule
	_is_on(trim_prefix(id, "terraform."))
	types & _types != set()
}

_busy contains concat(".", ["terraform", rule]) if {
	some rule, rows in _expectations
	_is_on(rule)
	some row in rows
	_planned_types(row) != set()
}

_busy contains "terraform.literal-secret" if {
	private.runs("terraform.literal-secret")
	_provider_credentials[0]
}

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
	"terraform.iam-bucket-control": object.keys(_identity_types),
	"terraform.iam-escalation": object.keys(_identity_types),
	"terraform.iam-public-principal": object.keys(_resource_policies),
	"terraform.iam-wildcard": object.keys(_identity_types),
	"terraform.iam-write-anywhere": object.keys(_identity_types),
	"terraform.literal-secret": {type | some place in _secret_places; some type in place.types},
	"terraform.open-admin-ports": object.keys(_firewall_forms),
	"terraform.open-egress": object.keys(_egress_forms),
	"terraform.open-ports": object.keys(_firewall_forms),
	"terraform.plain-parameter": {"aws_ssm_parameter"},
	"terraform.s3-encryption": {"aws_s3_bucket"},
	"terraform.s3-public": object.keys(_bucket_grants),
	"terraform.s3-public-access-block": _public_access_blocks,
	"terraform.s3-versioning": {"aws_s3_bucket", "aws_s3_bucket_versioning"},
	"terraform.volume-encryption": object.keys(_volume_forms),
	"terraform.volume-encryption-unset": object.keys(_volume_forms) - {"aws_efs_file_system"},
}
