package policycheck.packs.kubernetes_test

test_slips_in_units_fail if {
	every memory in ["512MB", "512m", "1gi"] {
		_report(_limited_to(memory)) == {sprintf("deny: Pod/web container app: expected resources.limits.memory to be a quantity such as 512Mi, found %q", [memory])}
	}
}

test_quantities_and_placeholders_pass if {
	every memory in ["512M", "1e9", "1181116006400m", 1000000, "${MEMORY}"] {
		_report(_limited_to(memory)) == set()
	}
}
