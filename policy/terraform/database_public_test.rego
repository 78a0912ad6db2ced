package policycheck.packs.terraform_test

test_a_public_database_fails if {
	found := _report(_plan([_in_module("module.a.module.b", _new("aws_rds_cluster_instance.a", {"publicly_accessible": true}))]))
	found == {"deny: module.a.module.b.aws_rds_cluster_instance.a: expected publicly_accessible to be false, found true"}
}

test_a_private_database_passes if {
	every value in [false, null] {
		_report(_plan([_new("aws_rds_cluster_instance.a", {"publicly_accessible": value})])) == set()
	}
}

test_unknown_public_access_warns_only_if_the_author_set_it if {
	changes := [_partly_known("aws_rds_cluster_instance.a", {}, {"publicly_accessible": true})]
	set_by_author := {"aws_rds_cluster_instance.a": {"publicly_accessible": {"references": ["var.public"]}}}
	_report(_configured(changes, set_by_author)) == {_in_doubt("aws_rds_cluster_instance.a", "publicly_accessible", "database-public")}
	_report(_configured(changes, {"aws_rds_cluster_instance.a": {}})) == set()
}

_authorizing(network) := {"settings": [{"ip_configuration": [{"authorized_networks": [network]}]}]}

test_cloud_sql_networks if {
	address := "google_sql_database_instance.a"
	_report(_plan([_new(address, _authorizing({"value": "0.0.0.0/0"}))])) == {"deny: google_sql_database_instance.a: expected a narrow authorized network, found 0.0.0.0/0"}
	_report(_plan([_new(address, _authorizing({"value": "192.0.2.0/24"}))])) == set()
	_report(_plan([_partly_known(address, {"settings": [{}]}, {"settings": [{"ip_configuration": true}]})])) == set()
	_report(_plan([_partly_known(address, _authorizing({}), _authorizing({"value": true}))])) == {_in_doubt(address, "settings.0.ip_configuration.0.authorized_networks.0.value", "database-public")}
}

test_azure_database_firewalls if {
	address := "azurerm_mssql_firewall_rule.a"
	_report(_plan([_new(address, {"start_ip_address": "0.0.0.0", "end_ip_address": "255.255.255.255"})])) == {"deny: azurerm_mssql_firewall_rule.a: expected a narrow range of addresses, found 0.0.0.0 to 255.255.255.255"}
	_report(_plan([_new(address, {"start_ip_address": "0.0.0.0", "end_ip_address": "0.0.0.0"})])) == set()
	_report(_plan([_partly_known(address, {}, {"end_ip_address": true})])) == {_in_doubt(address, "end_ip_address", "database-public")}
}
