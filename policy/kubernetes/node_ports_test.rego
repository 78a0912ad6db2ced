package policycheck.packs.kubernetes_test

_on_node_ports(ports) := _object("v1", "Service", {"spec": {"type": "NodePort", "ports": [{"nodePort": port} | some port in ports]}})

test_only_ports_outside_the_range_fail if {
	_report(_on_node_ports([29999, 30000, 32767, 32768, 0, null])) == {
		"deny: Service/web: expected a nodePort from 30000 to 32767, found 29999",
		"deny: Service/web: expected a nodePort from 30000 to 32767, found 32768",
	}
}

test_the_range_can_be_set if _report_with({"node_port_range": [80, 90]}, _on_node_ports([80])) == set()
