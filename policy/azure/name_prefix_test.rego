package policycheck.packs.azure_test

_prefixes := {"name_prefixes": {"Microsoft.Compute/disks": ["disk-", "osdisk-"], "*": ["shop-"]}}

test_a_wrong_prefix_fails if {
	_report_with(_prefixes, _disk({"name": "shop-a"})) == {`deny: shop/shop-a: expected a name that starts with disk- or osdisk-, found "shop-a"`}
	_report_with(_prefixes, _row("microsoft.web/sites", {})) == {`deny: shop/a: expected a name that starts with shop-, found "a"`}
}

test_a_right_prefix_passes if _report_with(_prefixes, _disk({"name": "OSDisk-a"})) == set()
