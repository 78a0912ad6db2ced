package policycheck.packs.azure_test

_group(rule) := _row("microsoft.network/networksecuritygroups", {"properties": {"securityRules": [{
	"name": "admin",
	"properties": object.union(
		{"direction": "Inbound", "access": "Allow", "protocol": "Tcp", "sourceAddressPrefix": "*", "destinationPortRange": "22"},
		rule,
	),
}]}})

test_open_ports_fail if {
	every case in [
		[{}, "port 22 open to *"],
		[{"destinationPortRange": "*", "protocol": "*", "sourceAddressPrefix": "Internet"}, "all ports open to Internet"],
		[{"destinationPortRange": null, "destinationPortRanges": ["3380-3390"], "sourceAddressPrefix": "", "sourceAddressPrefixes": ["::/0"]}, "port 3389 open to ::/0"],
	] {
		_report(_group(case[0])) == {sprintf("deny: shop/a: expected sensitive ports to be closed to the internet, found %s by rule admin", [case[1]])}
	}
}

test_harmless_rules_pass if {
	every rule in [{"access": "Deny"}, {"direction": "Outbound"}, {"sourceAddressPrefix": "VirtualNetwork"}, {"destinationPortRange": "443"}, {"protocol": "Icmp", "destinationPortRange": "*"}] {
		_report(_group(rule)) == set()
	}
}
