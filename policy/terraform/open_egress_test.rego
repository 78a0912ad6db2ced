package policycheck.packs.terraform_test

import data.policycheck.packs.terraform

_anywhere := {"protocol": "-1", "from_port": 0, "to_port": 0, "cidr_blocks": ["0.0.0.0/0"]}

_azure_out := {"direction": "Outbound", "protocol": "*", "destination_port_range": "*", "destination_address_prefix": "0.0.0.0/0"}

test_all_ports_to_everywhere_warn if {
	resources := {
		"aws_security_group.a": {"egress": [_anywhere]},
		"aws_security_group_rule.a": object.union(_anywhere, {"type": "egress"}),
		"aws_vpc_security_group_egress_rule.a": {"ip_protocol": "-1", "cidr_ipv4": "0.0.0.0/0"},
		"azurerm_network_security_group.a": {"security_rule": [_azure_out]},
		"azurerm_network_security_rule.a": _azure_out,
		"google_compute_firewall.a": {"direction": "EGRESS", "allow": [{"protocol": "all"}]},
	}
	found := _judged("open-egress", resources) with data.policycheck.settings as _hardening
	found == {sprintf("warn: %s: expected outbound traffic to be limited, found all ports open to 0.0.0.0/0", [address]) |
		some address, _ in resources
	}
}

test_limited_egress_passes if {
	_judged("open-egress", {
		"aws_security_group.a": {"egress": [object.union(_anywhere, {"protocol": "tcp", "from_port": 443, "to_port": 443})]},
		"azurerm_network_security_rule.a": object.union(_azure_out, {"access": "Deny"}),
		"google_compute_firewall.a": {"direction": "EGRESS", "allow": [{"protocol": "all"}], "destination_ranges": ["10.0.0.0/8"]},
	}) == set() with data.policycheck.settings as _hardening
}

test_unknown_egress_is_a_doubt if {
	every attribute, values in {"cidr_ipv4": {"ip_protocol": "-1"}, "ip_protocol": {"cidr_ipv4": "0.0.0.0/0"}} {
		rule := _partly_known("aws_vpc_security_group_egress_rule.a", values, {attribute: true})
		_report_of("open-egress", _plan([rule])) == {_in_doubt(rule.address, attribute, "open-egress")} with data.policycheck.settings as _hardening
	}
}

test_open_egress_waits_for_hardening if {
	group := {"egress": [_anywhere]}
	_judged("open-egress", {"aws_security_group.a": group}) == set()
	"terraform.open-egress" in terraform.idle with input as _plan([_new("aws_security_group.a", group)])
}
