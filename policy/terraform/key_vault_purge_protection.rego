package policycheck.packs.terraform

# METADATA
# title: Key vaults have purge protection
# description: >-
#   Without it, whoever can delete a key can also purge it before the retention period ends. It cannot
#   be turned off again, so short-lived vaults often go without.
# related_resources:
# - https://learn.microsoft.com/azure/key-vault/general/soft-delete-overview
# custom:
#   id: terraform.key-vault-purge-protection
#   severity: medium
#   since: "0.2"
#   remediation: Set `purge_protection_enabled = true`.
warn contains finding if some finding in _breaches["key-vault-purge-protection"]

_expectations["key-vault-purge-protection"] := [
	{
		"types": ["azurerm_key_vault", "azurerm_key_vault_managed_hardware_security_module"],
		"at": "purge_protection_enabled",
		"wants": [true],
		"default": false,
	},
]
