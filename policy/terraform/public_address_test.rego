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

test_what_is_named_for_the_internet_waits_for_hardening if {
	resources := {
		"aws_subnet.public[0]": {"map_public_ip_on_launch": true},
		"aws_subnet.a": {"map_public_ip_on_launch": true, "tags": {"Name": "Shop-DMZ"}},
		"aws_instance.bastion": {"associate_public_ip_address": true},
	}
	_judged("public-address", resources) == set()
	count(_judged("public-address", resources)) == 3 with data.policycheck.settings as _hardening
}

test_a_name_that_only_looks_public_is_reported if {
	count(_judged("public-address", {
		"aws_subnet.public": {"map_public_ip_on_launch": true, "tags": {"Name": "private-a"}},
		"aws_instance.coordinator": {"associate_public_ip_address": true},
		"aws_instance.public": {"associate_public_ip_address": true},
	})) == 3
}
