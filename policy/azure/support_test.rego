package policycheck.packs.azure_test

import data.policycheck.packs.azure

_row(type, fields) := object.union({"id": "/subscriptions/s/resourceGroups/Shop/providers/x/y/a", "name": "a", "type": type}, fields)

_disk(fields) := _row("Microsoft.Compute/disks", fields)

# Each finding as "deny: message" or "warn: message".
_report(document) := {concat(": ", [level, finding.msg]) |
	levels := {"deny": azure.deny, "warn": azure.warn} with input as document
	some level, findings in levels
	some finding in findings
}

_report_with(settings, document) := found if {
	found := _report(document) with data.policycheck.settings as {"azure": settings}
}

test_other_input_is_ignored if {
	every document in [null, [], {"type": "module", "name": "a"}, {"type": "Microsoft.KeyVault/vaults", "name": "a", "apiVersion": "2023-07-01"}] {
		_report_with({"required_tags": ["team"]}, document) == set()
	}
}

test_combined_rows_are_all_checked if {
	files := [{"path": "a", "contents": _disk({})}, {"path": "a", "contents": _disk({"provisioningState": "Failed"})}]
	found := azure.deny with input as files
	{finding.path | some finding in found} == {[1, "contents", "provisioningState"]}
}
