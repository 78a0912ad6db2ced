package policycheck.packs.azure_test

test_failed_provisioning_fails_once if {
	every fields in [{"provisioningState": "Failed"}, {"provisioningState": "Failed", "properties": {"provisioningState": "Failed"}}] {
		_report(_disk(fields)) == {"deny: shop/a: expected provisioningState to be Succeeded, found Failed"}
	}
}

test_other_states_pass if {
	every state in ["Succeeded", "Updating", null] {
		_report(_disk({"properties": {"provisioningState": state}})) == set()
	}
}
