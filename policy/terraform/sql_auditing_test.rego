package policycheck.packs.terraform_test

test_sql_auditing_warns if {
	_judged("sql-auditing", {"azurerm_mssql_server.a": {"id": "a"}}) == {
		`warn: azurerm_mssql_server.a: expected an azurerm_mssql_server_extended_auditing_policy, found none`,
	}
}

test_the_remedy_for_sql_auditing_passes if {
	_judged("sql-auditing", {
		"azurerm_mssql_server.a": {"id": "a"},
		"azurerm_mssql_server_extended_auditing_policy.a": {"server_id": "a"},
	}) == set()
}
