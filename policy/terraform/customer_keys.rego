package policycheck.packs.terraform

# METADATA
# title: Data is encrypted with your own keys
# description: >-
#   With a key of your own, every use is logged, and you can withdraw it. This rule is quiet until
#   `hardening` is set.
# related_resources:
# - https://docs.aws.amazon.com/kms/latest/developerguide/concepts.html#customer-mgn-key
# custom:
#   id: terraform.customer-keys
#   severity: low
#   since: "0.2"
#   remediation: Name a key of your own in the attribute in the message.
warn contains finding if some finding in _breaches["customer-keys"]

_expectations["customer-keys"] := [
	{
		"types": ["aws_cloudtrail", "aws_cloudwatch_log_group", "aws_secretsmanager_secret"],
		"at": "kms_key_id",
		"needs": true,
	},
	{
		"types": ["aws_sns_topic", "aws_sqs_queue"],
		"at": "kms_master_key_id",
		"refuses_pattern": `(^|:)alias/aws/`,
		"expects": "a key of your own",
		"made_here": true,
	},
	{"types": ["aws_neptune_cluster"], "at": "kms_key_arn", "needs": true},
	{
		"types": ["aws_s3_bucket_server_side_encryption_configuration"],
		"at": "rule.*.apply_server_side_encryption_by_default.0.kms_master_key_id",
		"needs": true,
	},
	{"types": ["azurerm_managed_disk"], "at": "disk_encryption_set_id", "needs": true},
	{"types": ["google_storage_bucket"], "at": "encryption", "needs": true},
]
