package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Volumes and file systems are encrypted at rest
# description: An unencrypted volume, and every snapshot of it, can be read by anyone who obtains it.
# related_resources:
# - https://docs.aws.amazon.com/ebs/latest/userguide/ebs-encryption.html
# custom:
#   id: terraform.volume-encryption
#   severity: high
#   since: "0.1"
#   remediation: >-
#     Set `encrypted = true`, or turn on `aws_ebs_encryption_by_default` in the same configuration.
deny contains terraform.finding(resource, path, msg) if {
	some type in _types
	_volume_forms[type]
	some resource in terraform.resources_of(type)
	some path in _encryption_flags(resource)
	not _volume_is_undecided(resource, path)
	found := object.get(resource.values, path, null)
	not found in {true, "true"}
	msg := sprintf("expected %s to be true, found %s", [_dotted(path), private.show(found)])
}

# METADATA
# title: EBS volumes do not leave encryption to the account
# description: >-
#   A volume that does not ask for encryption gets it only from its image or snapshot, or from a setting
#   of the account and region that is off until someone turns it on.
# related_resources:
# - https://docs.aws.amazon.com/ebs/latest/userguide/encryption-by-default.html
# custom:
#   id: terraform.volume-encryption-unset
#   severity: medium
#   since: "0.2"
#   remediation: >-
#     Set `encrypted = true`, or turn on `aws_ebs_encryption_by_default` in the same configuration. If it
#     is turned on elsewhere, waive the rule.
warn contains terraform.finding(resource, paths[0], msg) if {
	some type in _types
	_volume_forms[type]
	some resource in terraform.resources_of(type)
	not _is_encrypted_by_default(resource)
	paths := [path | some path in _encryption_flags(resource); _is_left_to_account(resource, path)]
	paths != []
	flags := concat(" and ", [_dotted(path) | some path in paths])
	msg := sprintf("expected %s to be true, found none, which leaves it to the account", [flags])
}

_unknown contains _in_doubt(resource, path, "volume-encryption") if {
	some type in _types
	_volume_forms[type]
	some resource in terraform.resources_of(type)
	some path in _encryption_flags(resource)
	_volume_is_undecided(resource, path)
	not _is_encrypted_by_default(resource)
	not _is_left_to_account(resource, path)
}

# Left out, an EBS volume's flag takes the account's default, which a plan does not show. EFS has no such default.
_volume_is_undecided(resource, path) if {
	terraform.is_unknown(resource, path)
	not _is_plain_file_system(resource)
}

# A plan always shows a launch configuration's root device. Source does not, and the account decides just the same.
_volume_is_undecided(resource, ["root_block_device", 0, "encrypted"]) if _omits_root_device(resource)

# Under a release without volume-encryption-unset, such a flag is a doubt. So is one that a launch template may set.
_is_left_to_account(resource, path) if {
	private.runs("terraform.volume-encryption-unset")
	_volume_is_undecided(resource, path)
	resource.type != "aws_efs_file_system"
	not _is_written(resource, ["launch_template"])
	not _awaits_apply(resource, path)
}

_omits_root_device(resource) if {
	resource.type == "aws_launch_configuration"
	not resource.values.root_block_device
}

_is_plain_file_system(resource) if {
	resource.type == "aws_efs_file_system"
	_is_left_out(resource, "encrypted")
}

_volume_forms := {
	"aws_ebs_volume": "volume",
	"aws_efs_file_system": "volume",
	"aws_instance": "machine",
	"aws_launch_configuration": "machine",
	"aws_launch_template": "template",
	"aws_spot_fleet_request": "fleet",
	"aws_spot_instance_request": "machine",
}

_encryption_flags(resource) := [["encrypted"]] if {
	_volume_forms[resource.type] == "volume"
} else := array.concat(
	[path | path := ["root_block_device", 0, "encrypted"]; _has_root_device(resource)],
	[["ebs_block_device", i, "encrypted"] | some i, _ in resource.values.ebs_block_device],
) if {
	_volume_forms[resource.type] == "machine"
} else := [["launch_specification", i, kind, j, "encrypted"] |
	some i, specification in resource.values.launch_specification
	some kind in ["root_block_device", "ebs_block_device"]
	some j, _ in specification[kind]
] if {
	_volume_forms[resource.type] == "fleet"
} else := [["block_device_mappings", i, "ebs", 0, "encrypted"] |
	# A template that says nothing leaves the choice to the image and the account.
	some i, mapping in resource.values.block_device_mappings
	_chooses_encryption(resource, i, mapping)
]

_chooses_encryption(_, _, mapping) if mapping.ebs[0].encrypted in {false, "false"}

_chooses_encryption(template, i, _) if template.unknown.block_device_mappings[i].ebs[0].encrypted == true

_has_root_device(resource) if resource.values.root_block_device[0]

_has_root_device(resource) if terraform.is_unknown(resource, ["root_block_device"])

_has_root_device(resource) if _omits_root_device(resource)

_is_encrypted_by_default(resource) if {
	resource.type != "aws_efs_file_system"
	resource.plan in _plans_encrypting_by_default
}

_plans_encrypting_by_default contains resource.plan if {
	some resource in terraform.resources_of("aws_ebs_encryption_by_default")
	resource.values.enabled == true
}
