package policycheck.packs.terraform_test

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

_web := {"protocol": "tcp", "from_port": 443, "to_port": 443, "cidr_blocks": ["0.0.0.0/0"]}

_open_egress(address) := sprintf("warn: %s: expected outbound traffic to be limited, found all ports open to 0.0.0.0/0", [address])

test_only_exposed_groups_and_data_stores_warn_without_hardening if {
	_judged("open-egress", {
		"aws_security_group.web": {"egress": [_anywhere], "ingress": [_web]},
		"aws_security_group.db": {"egress": [_anywhere], "ingress": [{"protocol": "tcp", "from_port": 5432, "to_port": 5432}]},
		"aws_security_group.worker": {"egress": [_anywhere], "ingress": [object.union(_web, {"cidr_blocks": ["10.0.0.0/8"]})]},
		"azurerm_network_security_rule.a": _azure_out,
	}) == {_open_egress("aws_security_group.web"), _open_egress("aws_security_group.db")}
}

test_separate_rules_are_joined_by_their_groups_id if {
	_judged("open-egress", {
		"aws_security_group.web": {"id": "sg-1", "ingress": [_web]},
		"aws_security_group_rule.web": object.union(_anywhere, {"type": "egress", "security_group_id": "sg-1"}),
		"aws_security_group_rule.worker": object.union(_anywhere, {"type": "egress", "security_group_id": "sg-2"}),
	}) == {_open_egress("aws_security_group_rule.web")}
}

test_separate_rules_are_joined_by_their_references if {
	out := object.union(_anywhere, {"type": "egress"})
	changes := [
		_new("aws_security_group.web", {}),
		_new("aws_security_group.worker", {}),
		_new("aws_security_group_rule.in", _web),
		_new("aws_security_group_rule.web", out),
		_new("aws_security_group_rule.worker", out),
	]
	plan := _configured(changes, {address: {"security_group_id": {"references": [group]}} |
		some address, group in {
			"aws_security_group_rule.in": "aws_security_group.web",
			"aws_security_group_rule.web": "aws_security_group.web",
			"aws_security_group_rule.worker": "aws_security_group.worker",
		}
	})
	_report_of("open-egress", plan) == {_open_egress("aws_security_group_rule.web")}

	# With no references, any of the rules may be the exposed group's.
	count(_report_of("open-egress", _plan(changes))) == 2
}
