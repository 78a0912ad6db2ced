package policycheck.packs.terraform

# METADATA
# title: Azure SQL servers are audited
# description: Without auditing, nobody can tell afterwards who read or changed the data.
# related_resources:
# - https://learn.microsoft.com/azure/azure-sql/database/auditing-overview
# custom:
#   id: terraform.sql-auditing
#   severity: medium
#   since: "0.2"
#   remediation: Add an `azurerm_mssql_server_extended_auditing_policy`, and leave it enabled.
warn contains finding if some finding in _breaches["sql-auditing"]

_expectations["sql-auditing"] := [
	{
		"types": ["azurerm_mssql_server"],
		"expects": "an azurerm_mssql_server_extended_auditing_policy",
		"or_type": "azurerm_mssql_server_extended_auditing_policy",
		"unless": {"extended_auditing_policy": "set"},
	},
	{"types": ["azurerm_mssql_server_extended_auditing_policy"], "at": "enabled", "wants": [true]},
]
