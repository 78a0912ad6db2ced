package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: S3 buckets declare their encryption
# description: >-
#   AWS encrypts new objects in every bucket with its own key. A declared setting records the choice,
#   and is the way to use a key that you control. This rule is quiet until `hardening` is set, except
#   under `builtin@0.1`.
# related_resources:
# - https://docs.aws.amazon.com/AmazonS3/latest/userguide/bucket-encryption.html
# custom:
#   id: terraform.s3-encryption
#   severity: low
#   since: "0.1"
#   remediation: Add an `aws_s3_bucket_server_side_encryption_configuration` resource.
warn contains terraform.finding(bucket, [_inline_encryption], msg) if {
	_is_on("s3-encryption")
	some bucket in terraform.resources_of("aws_s3_bucket")
	_lacks_encryption(bucket)
	not _may_gain_encryption(bucket)
	msg := "expected a server-side encryption configuration, found none"
}

_unknown contains _in_doubt(bucket, [_inline_encryption], "s3-encryption") if {
	_is_on("s3-encryption")
	some bucket in terraform.resources_of("aws_s3_bucket")
	_lacks_encryption(bucket)
	_may_gain_encryption(bucket)
}

_inline_encryption := "server_side_encryption_configuration"

_lacks_encryption(bucket) if {
	not bucket.values[_inline_encryption][0]
	not _has_attachment(bucket, "aws_s3_bucket_server_side_encryption_configuration")
}

_may_gain_encryption(bucket) if _is_pending(bucket, _inline_encryption)

_may_gain_encryption(bucket) if _may_have_attachment(bucket, "aws_s3_bucket_server_side_encryption_configuration")
