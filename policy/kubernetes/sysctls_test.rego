package policycheck.packs.kubernetes_test

test_only_unsafe_sysctls_fail if {
	sysctls := [{"name": "kernel.msgmax"}, {"name": "net.ipv4.tcp_syncookies"}, {"name": "net/ipv4/tcp_rmem"}]
	_report(_pod({"securityContext": {"sysctls": sysctls}})) == {
		"deny: Pod/web: expected only safe sysctls, found kernel.msgmax",
		"deny: Pod/web: expected only safe sysctls, found net/ipv4/tcp_rmem",
	}
}
