package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Databases are not public
# description: A database that the whole internet can reach is protected by its passwords alone.
# related_resources:
# - https://docs.aws.amazon.com/AmazonRDS/latest/UserGuide/USER_VPC.WorkingWithRDSInstanceinaVPC.html
# custom:
#   id: terraform.database-public
#   severity: high
#   since: "0.1"
#   remediation: >-
#     Set `publicly_accessible = false`, or narrow the authorised network or firewall rule to the
#     addresses that need it.
deny contains finding if some finding in _public_databases

_aws_databases := {
	"aws_db_instance",
	"aws_lightsail_database",
	"aws_neptune_cluster_instance",
	"aws_rds_cluster_instance",
	"aws_rds_shard_group",
	"aws_redshift_cluster",
	"aws_redshiftserverless_workgroup",
	"aws_timestreaminfluxdb_db_instance",
}

_public_databases contains terraform.finding(resource, ["publicly_accessible"], msg) if {
	some type in _types
	type in _aws_databases
	some resource in terraform.resources_of(type)
	resource.values.publicly_accessible == true
	msg := "expected publicly_accessible to be false, found true"
}

_unknown contains _in_doubt(resource, ["publicly_accessible"], "database-public") if {
	some type in _types
	type in _aws_databases
	some resource in terraform.resources_of(type)
	_is_pending(resource, "publicly_accessible")
}

_authorized_networks(resource) := [["settings", 0, "ip_configuration", 0, "authorized_networks", i, "value"] |
	some i, _ in private.get(resource.values, ["settings", 0, "ip_configuration", 0, "authorized_networks"], [{}])
]

_public_databases contains terraform.finding(resource, path, msg) if {
	some resource in terraform.resources_of("google_sql_database_instance")
	some path in _authorized_networks(resource)
	network := terraform.value(resource, path)
	private.is_world(network)
	msg := sprintf("expected a narrow authorized network, found %s", [network])
}

# With no ip_configuration block the provider computes one, which authorises nobody.
_unknown contains _in_doubt(resource, path, "database-public") if {
	some resource in terraform.resources_of("google_sql_database_instance")
	some path in _authorized_networks(resource)
	terraform.value(resource, array.slice(path, 0, 4))
	terraform.is_unknown(resource, path)
}

_azure_database_firewalls := {
	"azurerm_mariadb_firewall_rule",
	"azurerm_mssql_firewall_rule",
	"azurerm_mysql_firewall_rule",
	"azurerm_mysql_flexible_server_firewall_rule",
	"azurerm_postgresql_firewall_rule",
	"azurerm_postgresql_flexible_server_firewall_rule",
	"azurerm_sql_firewall_rule",
	"azurerm_synapse_firewall_rule",
}

_public_databases contains terraform.finding(resource, ["start_ip_address"], msg) if {
	some type in _types
	type in _azure_database_firewalls
	some resource in terraform.resources_of(type)
	startswith(resource.values.start_ip_address, "0.")
	startswith(resource.values.end_ip_address, "255.")
	msg := sprintf("expected a narrow range of addresses, found %s to %s", [
		resource.values.start_ip_address,
		resource.values.end_ip_address,
	])
}

_unknown contains _in_doubt(resource, ["end_ip_address"], "database-public") if {
	some type in _types
	type in _azure_database_firewalls
	some resource in terraform.resources_of(type)
	terraform.is_unknown(resource, ["end_ip_address"])
}
