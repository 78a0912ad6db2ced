package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Firewalls do not let everything out
# description: >-
#   A machine that may reach any port of any address lets an intruder fetch tools and carry data off.
#   The rule reports an AWS security group that also takes traffic from the whole internet, or that
#   guards a data store. With `hardening` it reports every such rule that is written, on Azure and Google
#   too.
# related_resources:
# - https://docs.aws.amazon.com/vpc/latest/userguide/security-group-rules.html
# custom:
#   id: terraform.open-egress
#   severity: low
#   since: "0.2"
#   remediation: >-
#     Allow only the ports, or only the networks, that the workload needs. A load balancer needs only its
#     targets. Replies need no rule, so most data stores need none.
warn contains terraform.finding(resource, rule.path, msg) if {
	some [resource, rule] in _egress_rules
	world := _world_sources(rule)
	count(world) > 0
	_opens_all_ports(rule)
	msg := sprintf("expected outbound traffic to be limited, found all ports open to %s", [concat(", ", world)])
}

_unknown contains _in_doubt(resource, rule.unknown_sources[0], "open-egress") if {
	some [resource, rule] in _egress_rules
	_world_sources(rule) == []
	_opens_all_ports(rule)
}

_unknown contains _in_doubt(resource, rule.unknown_ports[0], "open-egress") if {
	some [resource, rule] in _egress_rules
	_world_sources(rule) != []
}

_opens_all_ports(rule) if private.exposed(rule.protocol, rule.ranges, [1]) == "all ports"

# These have the shape of ingress rules, with destinations in place of `sources`.
_egress_rules := [[resource, rule] |
	_is_on("open-egress")
	some type in _types
	form := _egress_forms[type]
	some resource in terraform.resources_of(type)
	_needs_limited_egress(resource)
	some rule in _egress_of(form, resource)
]

_needs_limited_egress(resource) if {
	_settings.hardening
} else if _security_group(resource) in _groups_to_limit

_groups_to_limit contains _security_group(resource) if {
	some type in _types
	startswith(_firewall_forms[type], "aws")
	some resource in terraform.resources_of(type)
	some rule in _ingress_rules(resource)
	_calls_for_limits(rule)
}

_calls_for_limits(ingress) if _world_sources(ingress) != []

_calls_for_limits(ingress) if {
	[[port, port]] = ingress.ranges
	port in {1433, 1521, 2049, 3306, 5432, 5439, 6379, 11211, 27017}
}

# The group that a resource is, or gives a rule to. Rules whose group the plan does not name share one in each module.
_security_group(resource) := [resource.plan, private.get(resource.values, "id", resource.address)] if {
	_egress_forms[resource.type] == "aws group"
} else := [resource.plan, group] if {
	group := _target(resource, "aws_security_group", "security_group_id")
	group != null
} else := [resource.plan, resource.module] if startswith(resource.type, "aws_")

_egress_forms := object.union(
	object.remove(_firewall_forms, ["aws_vpc_security_group_ingress_rule"]),
	{"aws_vpc_security_group_egress_rule": "aws rule"},
)

_egress_of("aws group", group) := [_without_repeats(group, "egress", _aws_rule(group, ["egress", i], rule)) |
	some i, rule in group.values.egress
]

_egress_of("aws rule", resource) := [_aws_rule(resource, [], resource.values) |
	_aws_direction(resource.type, resource.values) == "egress"
]

_egress_of("azure group", group) := [_azure_egress(group, ["security_rule", i], rule) |
	some i, rule in group.values.security_rule
	not _repeats_azure_rule(group, rule)
]

_egress_of("azure rule", resource) := [rule | rule := _azure_egress(resource, [], resource.values)]

_egress_of("google", firewall) := [_with_destinations(firewall, [], rule, ["destination_ranges"]) |
	firewall.values.direction == "EGRESS"
	not firewall.values.disabled == true
	some i, allowed in firewall.values.allow
	rule := _google_rule(firewall, ["allow", i], allowed)
]

_azure_egress(resource, path, rule) := _with_destinations(resource, path, shaped, attributes) if {
	lower(rule.direction) == "outbound"
	shaped := _azure_rule(resource, path, object.remove(rule, ["direction"]))
	attributes := ["destination_address_prefix", "destination_address_prefixes"]
}

# To Google, no destination means everywhere.
_with_destinations(resource, path, rule, attributes) := object.union(rule, {"sources": found, "unknown_sources": unknown}) if {
	unknown := [at | some at in _unknown_paths(resource, path, attributes); not _is_left_out_at(resource, at)]
	written := _members(object.get(resource.values, path, {}), attributes)
	found := array.concat(written, ["0.0.0.0/0" | resource.type == "google_compute_firewall"; written == []; unknown == []])
}
