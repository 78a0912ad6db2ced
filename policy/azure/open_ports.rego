package policycheck.packs.azure

import data.policycheck.azure
import data.policycheck.private

# METADATA
# title: Sensitive ports are not open to the internet
# description: >-
#   Remote login and database ports that anyone can reach are found by scanners within minutes.
# related_resources:
# - https://learn.microsoft.com/azure/virtual-network/network-security-groups-overview
# custom:
#   id: azure.open-ports
#   severity: critical
#   since: "0.1"
#   remediation: >-
#     Narrow the rule's source to the networks that need it, or connect through Azure Bastion or a VPN.
deny contains azure.finding(group, ["properties", "securityRules", i], msg) if {
	some group in azure.resources_of("microsoft.network/networksecuritygroups")
	some i, entry in group.value.properties.securityRules
	rule := entry.properties
	lower(rule.direction) == "inbound"
	lower(rule.access) == "allow"
	world := [source |
		some source in _members(rule, ["sourceAddressPrefix", "sourceAddressPrefixes"])
		private.is_world(source)
	]
	count(world) > 0
	ranges := [private.port_range(range) | some range in _members(rule, ["destinationPortRange", "destinationPortRanges"])]
	ports := private.exposed(private.get(rule, "protocol", "*"), ranges, _settings.sensitive_ports)
	msg := sprintf("expected sensitive ports to be closed to the internet, found %s open to %s by rule %v", [
		ports,
		concat(", ", world),
		private.get(entry, "name", i),
	])
}

_members(rule, keys) := [member | some key in keys; some member in private.list(rule[key]); member != ""]
