package policycheck.packs.compose_test

test_privileges_fail if {
	_report({"privileged": "${PRIVILEGED:-true}", "security_opt": ["seccomp:unconfined"], "cap_add": ["cap_sys_admin", "CHOWN"]}) == {
		"expected privileged to be false, found true",
		"expected the default confinement, found seccomp:unconfined",
		"expected only default capabilities to be added, found SYS_ADMIN",
	}
}

test_defaults_pass if _report({"privileged": false, "security_opt": ["no-new-privileges:true"], "cap_add": ["NET_RAW"]}) == set()
