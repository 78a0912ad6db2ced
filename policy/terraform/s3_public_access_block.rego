package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: S3 public access blocks are fully on
# description: >-
#   New buckets block public access. A block resource with a setting off, or left out, lifts that
#   protection.
# related_resources:
# - https://docs.aws.amazon.com/AmazonS3/latest/userguide/access-control-block-public-access.html
# custom:
#   id: terraform.s3-public-access-block
#   severity: high
#   since: "0.1"
#   remediation: Set all four settings to `true`.
deny contains terraform.finding(resource, [off[0]], msg) if {
	some type in _types
	type in _public_access_blocks
	some resource in terraform.resources_of(type)
	off := [attribute |
		some attribute in _public_access_settings
		not resource.values[attribute] == true
		not terraform.is_unknown(resource, [attribute])
	]
	count(off) > 0
	msg := sprintf("expected every setting to be true, found false for %s", [concat(", ", off)])
}

_unknown contains _in_doubt(resource, [attribute], "s3-public-access-block") if {
	some type in _types
	type in _public_access_blocks
	some resource in terraform.resources_of(type)
	some attribute in _public_access_settings
	terraform.is_unknown(resource, [attribute])
}

_public_access_blocks := {"aws_s3_account_public_access_block", "aws_s3_bucket_public_access_block"}

_public_access_settings := ["block_public_acls", "block_public_policy", "ignore_public_acls", "restrict_public_buckets"]
