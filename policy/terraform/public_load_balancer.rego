package policycheck.packs.terraform

# METADATA
# title: Load balancers are internal
# description: >-
#   A load balancer faces the internet unless it is told not to. This rule is quiet until `hardening` is
#   set.
# related_resources:
# - https://docs.aws.amazon.com/elasticloadbalancing/latest/userguide/how-elastic-load-balancing-works.html#load-balancer-scheme
# custom:
#   id: terraform.public-load-balancer
#   severity: medium
#   since: "0.2"
#   remediation: Make it internal. If it is meant to be public, waive the finding.
warn contains finding if some finding in _breaches["public-load-balancer"]

_expectations["public-load-balancer"] := [
	{
		"types": ["aws_alb", "aws_elb", "aws_lb"],
		"at": "internal",
		"wants": [true],
		"default": false,
		"unless": {"load_balancer_type": ["gateway"]},
	},
	{"types": ["azurerm_lb"], "at": "frontend_ip_configuration.*.public_ip_address_id", "forbids": true},
	{
		"types": ["google_compute_forwarding_rule", "google_compute_global_forwarding_rule"],
		"at": "load_balancing_scheme",
		"refuses": ["EXTERNAL", "EXTERNAL_MANAGED"],
		"expects": "internal",
		"default": "EXTERNAL",
	},
]
