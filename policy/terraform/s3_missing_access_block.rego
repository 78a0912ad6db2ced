package policycheck.packs.terraform

# METADATA
# title: S3 buckets declare a public access block
# description: >-
#   AWS blocks public access on buckets made since 2023, so this is only a warning. A declared block
#   also covers older buckets, and shows when someone lifts it.
# related_resources:
# - https://docs.aws.amazon.com/AmazonS3/latest/userguide/access-control-block-public-access.html
# custom:
#   id: terraform.s3-missing-access-block
#   severity: low
#   since: "0.2"
#   remediation: >-
#     Add an `aws_s3_bucket_public_access_block`, or an `aws_s3_account_public_access_block` in the same
#     configuration.
warn contains finding if some finding in _breaches["s3-missing-access-block"]

_expectations["s3-missing-access-block"] := [
	{
		"types": ["aws_s3_bucket"],
		"expects": "an aws_s3_bucket_public_access_block",
		"or_type": "aws_s3_bucket_public_access_block",
		"or_default": {"aws_s3_account_public_access_block": {}},
	},
]
