package policycheck.packs.terraform_test

test_public_endpoint_warns if {
	_judged("public-endpoint", {
		"azurerm_mssql_server.a": {},
		"google_sql_database_instance.a": {},
	}) == {
		`warn: azurerm_mssql_server.a: expected public_network_access_enabled to be false, found none, which means true`,
		`warn: google_sql_database_instance.a: expected settings.0.ip_configuration.0.ipv4_enabled to be false, found none, which means true`,
	}
}

test_the_remedy_for_public_endpoint_passes if {
	_judged("public-endpoint", {
		"azurerm_mssql_server.a": {"public_network_access_enabled": false},
		"google_sql_database_instance.a": {"settings": [{"ip_configuration": [{"ipv4_enabled": false}]}]},
	}) == set()
}
