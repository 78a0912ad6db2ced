package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# Gives each cloud's firewall rules one shape: `path`, `protocol`, port `ranges`, `sources`, and the paths of
# `unknown_ports` and `unknown_sources`.

_ingress_rules(resource) := _ingress_of(_firewall_forms[resource.type], resource)

_firewall_forms := {
	"aws_default_security_group": "aws group",
	"aws_security_group": "aws group",
	"aws_security_group_rule": "aws rule",
	"aws_vpc_security_group_ingress_rule": "aws rule",
	"azurerm_network_security_group": "azure group",
	"azurerm_network_security_rule": "azure rule",
	"google_compute_firewall": "google",
}

_ingress_of(form, resource) := [_without_repeats(resource, "ingress", _aws_rule(resource, ["ingress", i], rule)) |
	some i, rule in resource.values.ingress
] if {
	form == "aws group"
} else := [_aws_rule(resource, [], resource.values) | not resource.values.type == "egress"] if {
	form == "aws rule"
} else := [_azure_rule(resource, ["security_rule", i], rule) |
	some i, rule in resource.values.security_rule
	not _repeats_azure_rule(resource, rule)
] if {
	form == "azure group"
} else := [rule | rule := _azure_rule(resource, [], resource.values)] if {
	form == "azure rule"
} else := [_google_rule(resource, ["allow", i], rule) |
	not resource.values.direction == "EGRESS"
	not resource.values.disabled == true
	some i, rule in resource.values.allow
]

# A group repeats the rules that separate resources gave it, even while the plan changes or deletes them. The
# configuration omits dynamic blocks, so only what such a resource accounts for is left to it.
_without_repeats(group, direction, rule) := object.union(rule, {"sources": own}) if {
	separate := _separate_aws_rules[group.plan][group.values.id]
	_is_left_out(group, direction)
	own := [source | some source in rule.sources; not [direction, rule.ranges, source] in separate]
} else := rule

_separate_aws_rules[resource.plan][resource.before.security_group_id] contains [direction, rule.ranges, source] if {
	some resource in terraform.changes
	direction := _aws_direction(resource.type, resource.before)
	rule := _aws_rule(resource, [], resource.before)
	some source in rule.sources
}

_aws_direction("aws_security_group_rule", values) := private.get(values, "type", "ingress")

_aws_direction("aws_vpc_security_group_egress_rule", _) := "egress"

_aws_direction("aws_vpc_security_group_ingress_rule", _) := "ingress"

_repeats_azure_rule(group, rule) if {
	[_azure_group(group.values, "name"), rule.name] in _separate_azure_rules[group.plan]
	rule in group.before.security_rule
	_is_left_out(group, "security_rule")
}

_separate_azure_rules[resource.plan] contains [group, resource.before.name] if {
	some resource in terraform.changes
	resource.type == "azurerm_network_security_rule"
	group := _azure_group(resource.before, "network_security_group_name")
}

_azure_group(values, attribute) := [private.get(values, "resource_group_name", ""), private.get(values, attribute, "")]

_aws_rule(resource, path, rule) := {
	"path": path,
	"protocol": protocol,
	"ranges": _aws_ranges(private.text(protocol), rule),
	"sources": _members(rule, sources),
	"unknown_ports": _unknown_paths(resource, path, ["protocol", "ip_protocol", "from_port", "to_port"]),
	"unknown_sources": _unknown_paths(resource, path, sources),
} if {
	protocol := private.get(rule, "ip_protocol", private.get(rule, "protocol", ""))
	sources := ["cidr_blocks", "ipv6_cidr_blocks", "cidr_ipv4", "cidr_ipv6"]
}

_aws_ranges(protocol, rule) := [private.all_ports] if {
	lower(protocol) in {"-1", "all"}
} else := [[rule.from_port, rule.to_port] | is_number(rule.from_port); is_number(rule.to_port)]

_azure_rule(resource, path, rule) := {
	"path": path,
	"protocol": private.get(rule, "protocol", ""),
	"ranges": [private.port_range(range) | count(undecided) == 0; some range in _members(rule, ports)],
	"sources": _members(rule, sources),
	"unknown_ports": array.concat(undecided, _unknown_paths(resource, path, array.concat(["protocol"], ports))),
	"unknown_sources": _unknown_paths(resource, path, sources),
} if {
	lower(private.get(rule, "direction", "inbound")) == "inbound"
	lower(private.get(rule, "access", "allow")) == "allow"
	undecided := _unknown_paths(resource, path, ["direction", "access"])
	ports := ["destination_port_range", "destination_port_ranges"]
	sources := ["source_address_prefix", "source_address_prefixes"]
}

_google_rule(resource, path, rule) := {
	"path": path,
	"protocol": private.get(rule, "protocol", ""),
	"ranges": _google_ranges(rule, unknown_ports),
	"sources": _google_sources(resource, unknown_sources),
	"unknown_ports": unknown_ports,
	"unknown_sources": [["source_ranges"] | ["source_ranges"] in unknown_sources],
} if {
	unknown_ports := _unknown_paths(resource, path, ["protocol", "ports"])
	unknown_sources := [found |
		some found in _unknown_paths(resource, [], _google_source_attributes)
		not _is_left_out(resource, found[0])
	]
}

_google_source_attributes := ["source_ranges", "source_tags", "source_service_accounts"]

# To Google, no ports means all ports, and no source means everyone.
_google_ranges(rule, unknown) := [private.all_ports] if {
	count(unknown) + count(_members(rule, ["ports"])) == 0
} else := [private.port_range(range) | some range in rule.ports]

_google_sources(resource, unknown) := ["0.0.0.0/0"] if {
	count(unknown) + count(_members(resource.values, _google_source_attributes)) == 0
} else := _members(resource.values, ["source_ranges"])

_members(values, attributes) := [member |
	some attribute in attributes
	some member in private.list(values[attribute])
	not member in {null, ""}
]

_unknown_paths(resource, path, attributes) := [found |
	some attribute in attributes
	found := array.concat(path, [attribute])
	true in private.list(object.get(resource.unknown, found, false))
]
