package policycheck.packs.terraform

# METADATA
# title: Data services have no public endpoint
# description: >-
#   A database, search domain or broker with a public address is one firewall rule or access policy away
#   from being open to everyone.
# related_resources:
# - https://docs.aws.amazon.com/opensearch-service/latest/developerguide/vpc.html
# custom:
#   id: terraform.public-endpoint
#   severity: medium
#   since: "0.2"
#   remediation: Turn the public endpoint off, and reach the service through a private network.
warn contains finding if some finding in _breaches["public-endpoint"]

_expectations["public-endpoint"] := [
	{"types": ["aws_dms_replication_instance", "aws_mq_broker"], "at": "publicly_accessible", "wants": [false]},
	{"types": ["aws_elasticsearch_domain", "aws_opensearch_domain"], "at": "vpc_options", "needs": true},
	{
		"types": ["aws_msk_cluster"],
		"at": "broker_node_group_info.0.connectivity_info.0.public_access.0.type",
		"wants": ["DISABLED"],
	},
	{
		"types": ["azurerm_cosmosdb_account"],
		"at": "public_network_access_enabled",
		"wants": [false],
		"default": true,
		"unless": {"ip_range_filter": "set", "is_virtual_network_filter_enabled": [true]},
	},
	{
		"types": ["azurerm_search_service"],
		"at": "public_network_access_enabled",
		"wants": [false],
		"default": true,
		"unless": {"allowed_ips": "set"},
	},
	{"types": ["azurerm_data_factory"], "at": "public_network_enabled", "wants": [false], "default": true},
	{"types": ["azurerm_mssql_managed_instance"], "at": "public_data_endpoint_enabled", "wants": [false]},
	{
		"types": [
			"azurerm_mariadb_server", "azurerm_mysql_server", "azurerm_postgresql_server", "azurerm_mssql_server",
		],
		"at": "public_network_access_enabled",
		"wants": [false],
		"default": true,
	},
	{
		"types": ["azurerm_mysql_flexible_server"],
		"at": "delegated_subnet_id",
		"needs": true,
		"unless": {"public_network_access": ["Disabled"]},
	},
	{
		"types": ["azurerm_postgresql_flexible_server"],
		"at": "public_network_access_enabled",
		"wants": [false],
		"default": true,
		"unless": {"delegated_subnet_id": "set"},
	},
	{
		"types": ["google_sql_database_instance"],
		"at": "settings.0.ip_configuration.0.ipv4_enabled",
		"wants": [false],
		"default": true,
	},
]
