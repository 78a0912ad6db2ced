package policycheck.packs.terraform

# METADATA
# title: Queues, topics and streams are encrypted at rest
# description: >-
#   Messages often hold personal data or tokens. SQS encrypts them unless told not to; SNS and Kinesis
#   only when asked.
# related_resources:
# - https://docs.aws.amazon.com/sns/latest/dg/sns-server-side-encryption.html
# custom:
#   id: terraform.message-encryption
#   severity: medium
#   since: "0.2"
#   remediation: Name a KMS key, or leave SQS's own encryption on.
warn contains finding if some finding in _breaches["message-encryption"]

_expectations["message-encryption"] := [
	{"types": ["aws_kinesis_stream"], "at": "encryption_type", "wants": ["KMS"], "default": "NONE"},
	{"types": ["aws_sns_topic"], "at": "kms_master_key_id", "needs": true},
	{"types": ["aws_sqs_queue"], "at": "sqs_managed_sse_enabled", "wants": [true], "unless": {"kms_master_key_id": "set"}},
]
