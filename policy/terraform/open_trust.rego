package policycheck.packs.terraform

# METADATA
# title: Trust in a shared service names whose it is
# description: >-
#   S3, SNS and GitHub's token issuer each act for all their customers. A grant to such a service with no
#   source or condition can be used from anyone's account.
# related_resources:
# - https://docs.aws.amazon.com/IAM/latest/UserGuide/confused-deputy.html
# custom:
#   id: terraform.open-trust
#   severity: high
#   since: "0.2"
#   remediation: >-
#     Give a Lambda permission a `source_arn` or a `source_account`, and a workload identity provider an
#     `attribute_condition`.
warn contains finding if some finding in _breaches["open-trust"]

_expectations["open-trust"] := [
	{
		"types": ["aws_lambda_permission"],
		"at": "source_arn",
		"needs": true,
		"only": {"principal": `\.amazonaws\.com$`},
		"unless": {"event_source_token": "set", "principal_org_id": "set", "source_account": "set"},
		"made_here": true,
	},
	{
		"types": ["google_iam_workload_identity_pool_provider"],
		"at": "attribute_condition",
		"needs": true,
		"only": {"oidc.0.issuer_uri": `^https://(token\.actions\.githubusercontent\.com|gitlab\.com|app\.terraform\.io)/?$`},
	},
]
