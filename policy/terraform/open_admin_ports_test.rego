package policycheck.packs.terraform_test

_api_server := object.union(_web, {"from_port": 6443, "to_port": 6443})

test_an_open_api_server_warns if {
	_about("for operators", _plan([_new("aws_security_group.a", {"ingress": [_api_server]})])) == {"warn: aws_security_group.a: expected ports for operators to be closed to the internet, found port 6443 open to 0.0.0.0/0"}
}

test_web_ports_narrow_sources_and_what_already_fails_do_not_warn if {
	rules := [_web, object.union(_api_server, {"cidr_blocks": ["10.0.0.0/8"]}), _anywhere]
	_about("for operators", _plan([_new("aws_security_group.a", {"ingress": rules})])) == set()
}

test_an_unknown_source_for_an_api_server_is_a_doubt if {
	values := {"ip_protocol": "tcp", "from_port": 6443, "to_port": 6443}
	rule := _partly_known("aws_vpc_security_group_ingress_rule.a", values, {"cidr_ipv4": true})
	_about("open-admin-ports", _plan([rule])) == {_in_doubt(rule.address, "cidr_ipv4", "open-admin-ports")}
}
