package policycheck.packs.kubernetes_test

test_dangerous_capabilities_fail if {
	found := _report(_context({"capabilities": {"add": ["SYS_ADMIN", "NET_BIND_SERVICE", "NET_RAW"]}}))
	found == {"deny: Pod/web container app: expected only baseline capabilities to be added, found SYS_ADMIN, NET_RAW"}
}

test_binding_low_ports_passes if _report(_context({"capabilities": {"add": ["NET_BIND_SERVICE"]}})) == set()
