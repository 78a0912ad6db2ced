package policycheck.packs.terraform

# METADATA
# title: Google projects have no default network
# description: >-
#   The network that a new project is given has firewall rules that open SSH and RDP to the internet.
# related_resources:
# - https://cloud.google.com/firewall/docs/firewalls#more_rules_default_vpc
# custom:
#   id: terraform.default-network
#   severity: medium
#   since: "0.2"
#   remediation: >-
#     Set `auto_create_network = false`. If an organisation policy already skips the network, waive the
#     rule.
warn contains finding if some finding in _breaches["default-network"]

_expectations["default-network"] := [
	{"types": ["google_project"], "at": "auto_create_network", "wants": [false], "default": true},
]
