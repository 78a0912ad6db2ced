package policycheck.packs.terraform

# METADATA
# title: Storage accounts and key vaults deny unknown networks
# description: With no firewall, a leaked key or token works from anywhere on the internet.
# related_resources:
# - https://learn.microsoft.com/azure/storage/common/storage-network-security
# custom:
#   id: terraform.service-firewall
#   severity: medium
#   since: "0.2"
#   remediation: >-
#     Set `default_action = "Deny"` and list the networks that need access, or set
#     `public_network_access_enabled = false`.
warn contains finding if some finding in _breaches["service-firewall"]

_expectations["service-firewall"] := [
	{
		"types": ["azurerm_key_vault"],
		"at": "network_acls.0.default_action",
		"wants": ["Deny"],
		"default": "Allow",
		"unless": {"public_network_access_enabled": [false]},
	},
	{
		"types": ["azurerm_storage_account"],
		"at": "network_rules.0.default_action",
		"wants": ["Deny"],
		"default": "Allow",
		"unless": {"public_network_access_enabled": [false]},
		"or_type": "azurerm_storage_account_network_rules",
	},
	{"types": ["azurerm_storage_account_network_rules"], "at": "default_action", "wants": ["Deny"]},
]
