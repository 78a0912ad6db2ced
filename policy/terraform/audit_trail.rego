package policycheck.packs.terraform

# METADATA
# title: CloudTrail records every region, and can be verified
# description: An intruder works in the regions that nobody watches, and edits logs that nobody can verify.
# related_resources:
# - https://docs.aws.amazon.com/awscloudtrail/latest/userguide/best-practices-security.html
# custom:
#   id: terraform.audit-trail
#   severity: medium
#   since: "0.2"
#   remediation: Set the attribute in the message to `true`.
warn contains finding if some finding in _breaches["audit-trail"]

_expectations["audit-trail"] := [
	{"types": ["aws_cloudtrail"], "at": "enable_log_file_validation", "wants": [true], "default": false},
	{"types": ["aws_cloudtrail"], "at": "enable_logging", "wants": [true]},
	{"types": ["aws_cloudtrail"], "at": "is_multi_region_trail", "wants": [true], "default": false},
]
