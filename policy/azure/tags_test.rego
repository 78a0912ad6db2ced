package policycheck.packs.azure_test

test_missing_and_empty_tags_fail if {
	every tags in [null, {}, {"team": ""}] {
		_report_with({"required_tags": ["team", "env"]}, _disk({"tags": tags})) == {"deny: shop/a: expected a value for each required tag, found none for team, env"}
	}
}

test_tags_match_in_any_case if {
	settings := {"required_tags": ["team"], "allowed_provisioners": ["terraform"]}
	_report_with(settings, _disk({"tags": {"Team": "shop", "ProvisionedBy": "Terraform"}})) == set()
}

test_exempt_types_need_no_tags if {
	_report_with({"required_tags": ["team"]}, _row("Microsoft.Network/networkWatchers", {})) == set()
}

test_an_unknown_provisioner_fails if {
	settings := {"allowed_provisioners": ["terraform", "bicep"]}
	_report_with(settings, _disk({"tags": {"provisionedBy": "portal"}})) == {`deny: shop/a: expected the tag provisionedBy to be terraform or bicep, found "portal"`}
	_report_with(settings, _disk({})) == {"deny: shop/a: expected the tag provisionedBy to be terraform or bicep, found none"}
}
