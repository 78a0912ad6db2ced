package policycheck.packs.terraform

# METADATA
# title: Data stores require TLS
# description: >-
#   A store that accepts unencrypted connections lets a careless client send its password and its data
#   in the clear.
# related_resources:
# - https://cloud.google.com/sql/docs/postgres/configure-ssl-instance
# custom:
#   id: terraform.database-tls
#   severity: high
#   since: "0.2"
#   remediation: Set the attribute as the message says, once every client can use TLS.
warn contains finding if some finding in _breaches["database-tls"]

_expectations["database-tls"] := [
	{
		"types": ["aws_appsync_api_cache", "aws_elasticache_replication_group"],
		"at": "transit_encryption_enabled",
		"wants": [true],
		"default": false,
	},
	{
		"types": ["aws_ecs_task_definition"],
		"at": "volume.*.efs_volume_configuration.0.transit_encryption",
		"wants": ["ENABLED"],
		"default": "DISABLED",
		"in_block": true,
	},
	{
		"types": ["aws_elasticsearch_domain", "aws_opensearch_domain"],
		"at": "node_to_node_encryption.0.enabled",
		"wants": [true],
		"default": false,
	},
	{"types": ["aws_memorydb_cluster"], "at": "tls_enabled", "wants": [true]},
	{"types": ["aws_msk_cluster"], "at": "encryption_info.0.encryption_in_transit.0.client_broker", "wants": ["TLS"]},
	{"types": ["aws_msk_cluster"], "at": "encryption_info.0.encryption_in_transit.0.in_cluster", "wants": [true]},
	{
		"types": ["azurerm_mariadb_server", "azurerm_mysql_server", "azurerm_postgresql_server"],
		"at": "ssl_enforcement_enabled",
		"wants": [true],
	},
	{
		"types": ["azurerm_mysql_flexible_server_configuration", "azurerm_postgresql_flexible_server_configuration"],
		"at": "value",
		"refuses": ["off"],
		"expects": "on",
		"only": {"name": ["require_secure_transport"]},
	},
	{
		"types": ["azurerm_redis_cache"],
		"at": "enable_non_ssl_port",
		"wants": [false],
		"unless": {"non_ssl_port_enabled": "set"},
	},
	{"types": ["azurerm_redis_cache"], "at": "non_ssl_port_enabled", "wants": [false]},
	{
		"types": ["google_redis_instance"],
		"at": "transit_encryption_mode",
		"wants": ["SERVER_AUTHENTICATION"],
		"default": "DISABLED",
	},
	{
		"types": ["google_sql_database_instance"],
		"at": "settings.0.ip_configuration.0.ssl_mode",
		"refuses": ["ALLOW_UNENCRYPTED_AND_ENCRYPTED"],
		"expects": "ENCRYPTED_ONLY or stricter",
		"default": "ALLOW_UNENCRYPTED_AND_ENCRYPTED",
		"unless": {"settings.0.ip_configuration.0.require_ssl": [true]},
	},
]
