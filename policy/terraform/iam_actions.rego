package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: IAM policies do not let their holder take more rights
# description: >-
#   Whoever may edit any policy, make credentials for any user, or pass any role can become an
#   administrator.
# related_resources:
# - https://docs.aws.amazon.com/IAM/latest/UserGuide/access_policies_boundaries.html
# custom:
#   id: terraform.iam-escalation
#   severity: high
#   since: "0.2"
#   remediation: >-
#     Limit the statement to named resources, or add a condition such as `iam:PermissionsBoundary` or
#     `iam:PassedToService`.
deny contains terraform.finding(resource, path, msg) if {
	some [resource, path, statement] in _unlimited_statements
	msg := _limit_message(statement, _escalating_actions)
}

# METADATA
# title: IAM policies name what they may change
# description: >-
#   With `Resource "*"`, an action that overwrites or deletes reaches every bucket, table, key or
#   function in the account. The rule knows the actions that do most harm and can be limited.
# related_resources:
# - https://docs.aws.amazon.com/IAM/latest/UserGuide/best-practices.html#grant-least-privilege
# custom:
#   id: terraform.iam-write-anywhere
#   severity: medium
#   since: "0.2"
#   remediation: Limit the statement to named resources.
warn contains terraform.finding(resource, path, msg) if {
	some [resource, path, statement] in _unlimited_statements

	# iam-wildcard already warns of a whole service.
	not _wildcard(statement)
	msg := _limit_message(statement, _destructive_actions)
}

# METADATA
# title: IAM policies do not hand over a whole bucket
# description: >-
#   On a bucket, `s3:*` is more than reading and writing objects. Its holder can also delete the bucket,
#   turn off its versioning, and give it a policy that lets others in.
# related_resources:
# - https://docs.aws.amazon.com/AmazonS3/latest/userguide/security-best-practices.html
# custom:
#   id: terraform.iam-bucket-control
#   severity: medium
#   since: "0.2"
#   remediation: List the actions that are needed, such as `s3:GetObject`, `s3:PutObject` and `s3:ListBucket`.
warn contains terraform.finding(resource, path, "expected named actions, found s3:* on a bucket") if {
	some [resource, path, statement] in _identity_statements
	"s3:*" in _field(statement, "Action")
	not _is_conditional(statement)
	not _wildcard(statement)

	# An ARN with a slash names only objects.
	some arn in _field(statement, "Resource")
	not contains(arn, "/")
	arn != _any_value
}

# iam-admin already fails a statement that allows everything.
_unlimited_statements := [[resource, path, statement] |
	some [resource, path, statement] in _identity_statements
	"*" in _field(statement, "Resource")
	not _is_conditional(statement)
	not _allows_every_action(statement)
]

_limit_message(statement, risky) := sprintf(`expected named resources, found %s on Resource "*"`, [concat(", ", found)]) if {
	found := sort({written |
		some written in _field(statement, "Action")
		some action in risky
		_covers(lower(written), lower(action))
	})
	count(found) > 0
}

_covers(action, action)

_covers(pattern, action) if {
	strings.any_prefix_match(action, split(replace(pattern, "?", "*"), "*")[0])
	regex.match(`[*?]`, pattern)
	glob.match(pattern, null, action)
}

_escalating_actions := [
	"iam:AddUserToGroup",
	"iam:AttachGroupPolicy",
	"iam:AttachRolePolicy",
	"iam:AttachUserPolicy",
	"iam:CreateAccessKey",
	"iam:CreateLoginProfile",
	"iam:CreatePolicyVersion",
	"iam:PassRole",
	"iam:PutGroupPolicy",
	"iam:PutRolePolicy",
	"iam:PutUserPolicy",
	"iam:SetDefaultPolicyVersion",
	"iam:UpdateAssumeRolePolicy",
	"iam:UpdateLoginProfile",
]

_destructive_actions := [
	"cloudtrail:DeleteTrail",
	"cloudtrail:StopLogging",
	"dynamodb:DeleteItem",
	"dynamodb:DeleteTable",
	"dynamodb:PutItem",
	"dynamodb:UpdateItem",
	"ec2:TerminateInstances",
	"ecr:PutImage",
	"kms:PutKeyPolicy",
	"kms:ScheduleKeyDeletion",
	"lambda:UpdateFunctionCode",
	"rds:DeleteDBCluster",
	"rds:DeleteDBInstance",
	"route53:ChangeResourceRecordSets",
	"s3:DeleteBucket",
	"s3:DeleteObject",
	"s3:PutBucketPolicy",
	"s3:PutObject",
	"secretsmanager:DeleteSecret",
	"secretsmanager:PutSecretValue",
	"sns:Publish",
	"sqs:DeleteQueue",
	"sqs:SendMessage",
	"ssm:PutParameter",
	"ssm:SendCommand",
]
