package policycheck.private_test

import data.policycheck.private

test_the_world if {
	sources := ["0.0.0.0/0", "128.0.0.0/1", "::/0", "*", "Internet", "10.0.0.0/8", "10.0.0.0/10", "10.0.0.0/21", "0.0.0.0"]
	[source | some source in sources; private.is_world(source)] == array.slice(sources, 0, 5)
}

test_port_ranges if {
	[private.port_range(text) | some text in ["*", "22", "20 - 30", 80]] == [[0, 65535], [22, 22], [20, 30], [80, 80]]
}

test_exposed_ports if {
	private.exposed("TCP", [[22, 22], [3000, 4000]], private.sensitive_ports) == "ports 22, 3306, 3389"
	private.exposed("udp", [[3389, 3389]], private.sensitive_ports) == "port 3389"
	private.exposed("udp", [[1, 65535]], private.sensitive_ports) == "all ports"
	not private.exposed("udp", [[3000, 4000]], private.sensitive_ports)
	not private.exposed("tcp", [[0, 65535]], [])
}
