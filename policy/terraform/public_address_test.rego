package policycheck.packs.terraform_test

test_public_address_warns if {
	_judged("public-address", {
		"google_compute_instance.a": {"network_interface": [{"access_config": [{}]}]},
		"aws_subnet.a": {"map_public_ip_on_launch": true},
	}) == {
		`warn: google_compute_instance.a: expected no network_interface.0.access_config, found one`,
		`warn: aws_subnet.a: expected map_public_ip_on_launch to be false, found true`,
	}
}

test_the_remedy_for_public_address_passes if {
	_judged("public-address", {
		"google_compute_instance.a": {"network_interface": [{"access_config": []}]},
		"aws_subnet.a": {"map_public_ip_on_launch": false},
	}) == set()
}
