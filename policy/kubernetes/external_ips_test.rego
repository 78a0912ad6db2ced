package policycheck.packs.kubernetes_test

test_external_addresses_warn if {
	_report(_object("v1", "Service", {"spec": {"externalIPs": ["203.0.113.7"]}})) == {"warn: Service/web: expected no externalIPs, found 203.0.113.7"}
}

test_an_empty_list_of_them_passes if _report(_object("v1", "Service", {"spec": {"externalIPs": []}})) == set()
