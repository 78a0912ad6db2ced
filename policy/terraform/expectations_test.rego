package policycheck.packs.terraform_test

_at_rest := "encrypt_at_rest.0.enabled"

_domain(values, unknown, expressions) := _report_of("storage-encryption", _configured(
	[_partly_known("aws_opensearch_domain.a", values, unknown)],
	{"aws_opensearch_domain.a": expressions},
))

test_a_computed_attribute_that_is_left_out_has_its_default if {
	found := {"deny: aws_opensearch_domain.a: expected encrypt_at_rest.0.enabled to be true, found none, which means false"}
	_domain({}, {"encrypt_at_rest": true}, {}) == found
	_domain({"encrypt_at_rest": [{}]}, {"encrypt_at_rest": [{"enabled": true}]}, {"encrypt_at_rest": [{}]}) == found
}

test_an_unknown_attribute_is_a_doubt_if_it_is_written_or_may_be if {
	found := {_in_doubt("aws_opensearch_domain.a", _at_rest, "storage-encryption")}
	unknown := {"encrypt_at_rest": [{"enabled": true}]}
	_domain({"encrypt_at_rest": [{}]}, unknown, {"encrypt_at_rest": [{"enabled": {"references": ["var.a"]}}]}) == found
	_domain({"encrypt_at_rest": [{}]}, unknown, {}) == found
	_report_of("storage-encryption", _plan([_partly_known("aws_opensearch_domain.a", {}, {"encrypt_at_rest": true})])) == found
}

_pending(rule, address, attribute, reference) := _report_of(rule, _configured(
	[_partly_known(address, {}, {attribute: true})],
	{address: {attribute: {"references": [reference]}}},
))

test_a_value_that_is_yet_to_be_made_is_set_and_is_no_fixed_name if {
	_pending("message-encryption", "aws_sns_topic.a", "kms_master_key_id", "aws_kms_key.a") == set()
	_pending("admin-role", "aws_iam_role_policy_attachment.a", "policy_arn", "aws_iam_policy.a") == set()
	_pending("admin-role", "aws_iam_role_policy_attachment.a", "policy_arn", "var.a") == {_in_doubt("aws_iam_role_policy_attachment.a", "policy_arn", "admin-role")}
}

test_an_unknown_member_is_a_doubt_but_hides_no_known_one if {
	every members, found in {
		[null]: _in_doubt("google_storage_bucket_iam_binding.a", "members", "public-grant"),
		[null, "allUsers"]: `deny: google_storage_bucket_iam_binding.a: expected members to be named principals, found "allUsers"`,
	} {
		_report_of("public-grant", _plan([_partly_known("google_storage_bucket_iam_binding.a", {"members": members}, {"members": [true]})])) == {found}
	}
}

test_an_unknown_list_of_blocks_is_a_doubt if {
	_pending("plain-http", "aws_elb.a", "listener", "var.a") == {_in_doubt("aws_elb.a", "listener.0.lb_protocol", "plain-http")}
}

test_an_unknown_exemption_is_a_doubt if {
	_pending("service-firewall", "azurerm_key_vault.a", "public_network_access_enabled", "var.a") == {_in_doubt("azurerm_key_vault.a", "public_network_access_enabled", "service-firewall")}
}

test_a_separate_resource_with_an_unknown_owner_is_a_doubt if {
	changes := [_new("azurerm_mssql_server.a", {}), _partly_known("azurerm_mssql_server_extended_auditing_policy.a", {}, {"server_id": true})]
	_report_of("sql-auditing", _plan(changes)) == {_in_doubt("azurerm_mssql_server.a", "the owner of a separate resource", "sql-auditing")}
}

test_a_default_that_varies_is_a_doubt if {
	_judged("azure-storage-public-access", {"azurerm_storage_account.a": {}}) == {_in_doubt("azurerm_storage_account.a", "allow_nested_items_to_be_public", "azure-storage-public-access")}
}

test_hardening_rules_wait_for_their_setting if _judged("public-load-balancer", {"aws_lb.a": {}}) == set()
