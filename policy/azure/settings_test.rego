package policycheck.packs.azure_test

test_a_mistyped_setting_fails if {
	_report_with({"required_tags": "team"}, _disk({})) == {`deny: policycheck.settings.azure.required_tags: expected a list of strings, found "team"`}
}

test_site_rules_are_quiet_by_default if _report(_disk({"tags": null})) == set()
