package policycheck.packs.terraform_test

test_a_project_with_a_default_network_warns if {
	_judged("default-network", {"google_project.a": {}}) == {"warn: google_project.a: expected auto_create_network to be false, found none, which means true"}
}

test_the_remedy_for_default_network_passes if {
	_judged("default-network", {"google_project.a": {"auto_create_network": false}}) == set()
}
