package policycheck.packs.terraform

# METADATA
# title: Application load balancers drop invalid headers
# description: >-
#   A malformed header that the load balancer and the application read differently lets one request be
#   smuggled inside another.
# related_resources:
# - https://docs.aws.amazon.com/elasticloadbalancing/latest/application/edit-load-balancer-attributes.html
# custom:
#   id: terraform.invalid-headers
#   severity: medium
#   since: "0.2"
#   remediation: Set `drop_invalid_header_fields = true`.
warn contains finding if some finding in _breaches["invalid-headers"]

_expectations["invalid-headers"] := [
	{
		"types": ["aws_alb", "aws_lb"],
		"at": "drop_invalid_header_fields",
		"wants": [true],
		"default": false,
		"only": {"load_balancer_type": [null, "application"]},
		"unless": {"desync_mitigation_mode": ["strictest"]},
	},
]
