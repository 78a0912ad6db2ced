package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Sensitive ports are not open to the internet
# description: >-
#   Remote login and database ports that anyone can reach are found by scanners within minutes. The rule
#   reads AWS security groups, Azure network security groups and Google firewalls.
# related_resources:
# - https://docs.aws.amazon.com/vpc/latest/userguide/security-group-rules.html
# custom:
#   id: terraform.open-ports
#   severity: critical
#   since: "0.1"
#   remediation: >-
#     Narrow the source to the networks that need it, or connect through a VPN or the cloud's session
#     service.
deny contains terraform.finding(resource, rule.path, msg) if {
	some type in _types
	_firewall_forms[type]
	some resource in terraform.resources_of(type)
	some rule in _ingress_rules(resource)
	world := _world_sources(rule)
	count(world) > 0
	ports := private.exposed(rule.protocol, rule.ranges, _settings.sensitive_ports)
	msg := sprintf("expected sensitive ports to be closed to the internet, found %s open to %s", [ports, concat(", ", world)])
}

# A rule is in doubt only if what is known of it does not settle the question.
_unknown contains _in_doubt(resource, path, "open-ports") if {
	some type in _types
	_firewall_forms[type]
	some resource in terraform.resources_of(type)
	some rule in _ingress_rules(resource)
	path := _doubt(rule)
}

_unknown contains _in_doubt(resource, [attribute], "open-ports") if {
	some type in _types
	attribute := _inline_rules[type]
	some resource in terraform.resources_of(type)
	_is_pending(resource, attribute)
}

_inline_rules := {
	"aws_default_security_group": "ingress",
	"aws_security_group": "ingress",
	"azurerm_network_security_group": "security_rule",
	"google_compute_firewall": "allow",
}

_world_sources(rule) := [source | some source in rule.sources; private.is_world(source)]

_doubt(rule) := rule.unknown_ports[0] if {
	count(_world_sources(rule)) + count(rule.unknown_sources) > 0
	rule.unknown_ports[0]
} else := rule.unknown_sources[0] if {
	count(_world_sources(rule)) == 0
	rule.unknown_sources[0]
	private.exposed(rule.protocol, rule.ranges, _settings.sensitive_ports)
}
