package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: Roles and resource policies do not trust everyone
# description: >-
#   With a principal of `*` and no condition, any AWS account can assume the role or use the key, queue,
#   topic or secret.
# related_resources:
# - https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_elements_principal.html
# custom:
#   id: terraform.iam-public-principal
#   severity: critical
#   since: "0.1"
#   remediation: >-
#     Name the principals, or add a condition such as `aws:PrincipalOrgID` or `aws:SourceArn`.
deny contains terraform.finding(resource, [attribute], _public_message(statement)) if {
	some type in _types
	attribute := _resource_policies[type]
	some resource in terraform.resources_of(type)
	some statement in _allow_statements(resource.values[attribute])
	_is_public(statement)
	not _is_carried_over(resource, attribute)
}

_unknown contains _in_doubt(resource, [attribute], "iam-public-principal") if {
	some type in _types
	attribute := _resource_policies[type]
	some resource in terraform.resources_of(type)
	_is_pending(resource, attribute)
}

_resource_policies := {
	"aws_ecr_repository_policy": "policy",
	"aws_iam_role": "assume_role_policy",
	"aws_kms_key": "policy",
	"aws_kms_key_policy": "policy",
	"aws_secretsmanager_secret_policy": "policy",
	"aws_sns_topic": "policy",
	"aws_sns_topic_policy": "policy",
	"aws_sqs_queue": "policy",
	"aws_sqs_queue_policy": "policy",
}
