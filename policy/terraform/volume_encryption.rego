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
	type in _volume_types
	some resource in terraform.resources_of(type)
	some path in _encryption_flags(resource)
	not terraform.is_unknown(resource, path)
	found := object.get(resource.values, path, null)
	not found in {true, "true"}
	msg := sprintf("expected %s to be true, found %s", [_dotted(path), private.show(found)])
}

# Left out, the flag takes the account's default, which a plan does not show.
_unknown contains _in_doubt(resource, path, "volume-encryption") if {
	some type in _types
	type in _volume_types
	some resource in terraform.resources_of(type)
	some path in _encryption_flags(resource)
	terraform.is_unknown(resource, path)
	not _is_encrypted_by_default(resource)
}

_volume_types := {"aws_ebs_volume", "aws_efs_file_system", "aws_instance", "aws_launch_template", "aws_spot_instance_request"}

_encryption_flags(resource) := [["encrypted"]] if {
	resource.type in {"aws_ebs_volume", "aws_efs_file_system"}
} else := array.concat(
	[path | path := ["root_block_device", 0, "encrypted"]; _has_root_device(resource)],
	[["ebs_block_device", i, "encrypted"] | some i, _ in resource.values.ebs_block_device],
) if {
	resource.type in {"aws_instance", "aws_spot_instance_request"}
} else := [["block_device_mappings", i, "ebs", 0, "encrypted"] |
	# A template that says nothing leaves the choice to the image and the account.
	some i, mapping in resource.values.block_device_mappings
	mapping.ebs[0].encrypted in {false, "false"}
]

_has_root_device(resource) if resource.values.root_block_device[0]

_has_root_device(resource) if terraform.is_unknown(resource, ["root_block_device"])

_is_encrypted_by_default(resource) if {
	resource.type != "aws_efs_file_system"
	resource.plan in _plans_encrypting_by_default
}

_plans_encrypting_by_default contains resource.plan if {
	some resource in terraform.resources_of("aws_ebs_encryption_by_default")
	resource.values.enabled == true
}
