package policycheck.packs.terraform_test

_ssh := {"protocol": "tcp", "from_port": 22, "to_port": 22, "cidr_blocks": ["0.0.0.0/0"]}

_azure_ssh := {"direction": "Inbound", "access": "Allow", "protocol": "Tcp", "destination_port_range": "22", "source_address_prefix": "*"}

_open(address, what) := {sprintf("deny: %s: expected sensitive ports to be closed to the internet, found %s", [address, what])}

test_open_ports_fail_in_every_form if {
	every case in [
		["aws_security_group.a", {"ingress": [_ssh]}, "port 22 open to 0.0.0.0/0"],
		["aws_default_security_group.a", {"ingress": [object.union(_ssh, {"protocol": "-1", "from_port": 0, "to_port": 0})]}, "all ports open to 0.0.0.0/0"],
		["aws_security_group_rule.a", object.union(_ssh, {"type": "ingress", "cidr_blocks": null, "ipv6_cidr_blocks": ["::/0"]}), "port 22 open to ::/0"],
		["aws_vpc_security_group_ingress_rule.a", {"ip_protocol": "6", "from_port": 3300, "to_port": 3400, "cidr_ipv4": "0.0.0.0/0"}, "ports 3306, 3389 open to 0.0.0.0/0"],
		["aws_vpc_security_group_ingress_rule.a", {"ip_protocol": "-1", "from_port": null, "cidr_ipv6": "::/0"}, "all ports open to ::/0"],
		["azurerm_network_security_group.a", {"security_rule": [_azure_ssh]}, "port 22 open to *"],
		["azurerm_network_security_rule.a", object.union(_azure_ssh, {"destination_port_range": "", "destination_port_ranges": ["80", "22-23"], "source_address_prefix": "Internet"}), "ports 22, 23 open to Internet"],
		["google_compute_firewall.a", {"allow": [{"protocol": "tcp", "ports": ["5432"]}], "source_ranges": ["0.0.0.0/0"]}, "port 5432 open to 0.0.0.0/0"],
		["google_compute_firewall.a", {"allow": [{"protocol": "all", "ports": []}], "source_ranges": null}, "all ports open to 0.0.0.0/0"],
	] {
		_report(_plan([_new(case[0], case[1])])) == _open(case[0], case[2])
	}
}

test_harmless_rules_pass if {
	_report(_plan([
		_new("aws_security_group.a", {"egress": [_ssh], "ingress": [
			object.union(_ssh, {"from_port": 443, "to_port": 443}),
			object.union(_ssh, {"cidr_blocks": ["10.0.0.0/8"]}),
			object.union(_ssh, {"protocol": "icmp", "from_port": -1, "to_port": -1}),
			object.union(_ssh, {"protocol": "udp", "from_port": 10000, "to_port": 20000}),
		]}),
		_new("aws_security_group_rule.a", object.union(_ssh, {"type": "egress"})),
		_new("azurerm_network_security_rule.a", object.union(_azure_ssh, {"access": "Deny"})),
		_new("azurerm_network_security_rule.b", object.union(_azure_ssh, {"direction": "Outbound"})),
		_new("google_compute_firewall.a", {"allow": [{"protocol": "tcp"}], "source_tags": ["web"]}),
		_new("google_compute_firewall.b", {"allow": [{"protocol": "tcp"}], "direction": "EGRESS"}),
		_new("google_compute_firewall.c", {"allow": [{"protocol": "tcp"}], "disabled": true}),
		_new("google_compute_firewall.d", {"allow": [{"protocol": "icmp"}]}),
	])) == set()
}

test_sensitive_ports_can_be_set if {
	plan := _plan([_new("aws_security_group.a", {"ingress": [object.union(_ssh, {"to_port": 80})]})])
	_report(plan) == _open("aws_security_group.a", "port 80 open to 0.0.0.0/0") with data.policycheck.settings as {"terraform": {"sensitive_ports": [80]}}
}

test_unknown_parts_of_a_rule_warn if {
	every case in [
		["aws_security_group.a", {"ingress": [object.union(_ssh, {"cidr_blocks": [null]})]}, {"ingress": [{"cidr_blocks": [true]}]}, "ingress.0.cidr_blocks"],
		["aws_security_group.a", {}, {"ingress": true}, "ingress"],
		["aws_security_group_rule.a", object.remove(_ssh, ["to_port"]), {"to_port": true}, "to_port"],
		["azurerm_network_security_rule.a", object.remove(_azure_ssh, ["access"]), {"access": true}, "access"],
		["google_compute_firewall.a", {"allow": [{"protocol": "tcp"}]}, {"source_ranges": true}, "source_ranges"],
		["google_compute_firewall.a", {"allow": [{"protocol": "tcp"}]}, {"allow": [{"ports": true}]}, "allow.0.ports"],
	] {
		_report(_plan([_partly_known(case[0], case[1], case[2])])) == {_in_doubt(case[0], case[3], "open-ports")}
	}
}

test_an_unknown_source_for_a_harmless_port_passes if {
	rule := _partly_known("aws_security_group_rule.a", {"protocol": "tcp", "from_port": 443, "to_port": 443}, {"cidr_blocks": true})
	_report(_plan([rule])) == set()
}

test_the_plan_that_deletes_an_open_rule_passes if {
	changes := [
		_unchanged("aws_security_group.a", {"id": "sg-1", "ingress": [_ssh]}),
		_changed("aws_security_group_rule.a", {"actions": ["delete"], "before": object.union(_ssh, {"security_group_id": "sg-1"}), "after": null}),
		_unchanged("azurerm_network_security_group.a", {"name": "a", "security_rule": [object.union(_azure_ssh, {"name": "ssh"})]}),
		_changed("azurerm_network_security_rule.a", {"actions": ["delete"], "before": {"network_security_group_name": "a", "name": "ssh"}, "after": null}),
	]
	_report(_configured(changes, {"aws_security_group.a": {}, "azurerm_network_security_group.a": {}})) == set()
}

test_rules_from_a_dynamic_block_are_checked if {
	plan := _configured([_unchanged("aws_security_group.a", {"id": "sg-1", "ingress": [_ssh]})], {"aws_security_group.a": {}})
	_report(plan) == _open("aws_security_group.a", "port 22 open to 0.0.0.0/0")
}

test_a_separate_egress_rule_does_not_excuse_the_group if {
	changes := [
		_unchanged("aws_security_group.a", {"id": "sg-1", "ingress": [_ssh]}),
		_unchanged("aws_security_group_rule.a", {"type": "egress", "security_group_id": "sg-1"}),
	]
	_report(_configured(changes, {"aws_security_group.a": {}})) == _open("aws_security_group.a", "port 22 open to 0.0.0.0/0")
}

test_a_google_source_that_is_left_out_is_everyone if {
	firewall := _partly_known("google_compute_firewall.a", {"allow": [{"protocol": "tcp"}]}, {"source_ranges": true})
	_report(_configured([firewall], {"google_compute_firewall.a": {}})) == _open("google_compute_firewall.a", "all ports open to 0.0.0.0/0")
}

test_an_unknown_source_does_not_hide_a_known_one if {
	rule := _partly_known("aws_security_group_rule.a", object.union(_ssh, {"cidr_blocks": [null, "0.0.0.0/0"]}), {"cidr_blocks": [true, false]})
	_report(_plan([rule])) == _open("aws_security_group_rule.a", "port 22 open to 0.0.0.0/0")
}

test_a_separate_rule_excuses_only_what_it_accounts_for if {
	changes := [
		_unchanged("aws_security_group.a", {"id": "sg-1", "ingress": [_ssh]}),
		_unchanged("aws_security_group_rule.a", object.union(_ssh, {"security_group_id": "sg-1", "cidr_blocks": ["10.0.0.0/8"]})),
	]
	_report(_configured(changes, {"aws_security_group.a": {}})) == _open("aws_security_group.a", "port 22 open to 0.0.0.0/0")
}
