package policycheck.packs.terraform_test

test_a_misspelt_setting_fails if {
	found := _report(_plan([_new("null_resource.a", {})])) with data.policycheck.settings as {"terraform": {"required_tag": []}}
	found == {`deny: policycheck.settings.terraform: expected one of hardening, required_tags, sensitive_ports, stateful_types, found "required_tag"`}
}

test_settings_are_not_reported_on_other_input if {
	_report({"kind": "Pod"}) == set() with data.policycheck.settings as {"terraform": {"required_tag": []}}
}
