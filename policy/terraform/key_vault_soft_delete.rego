package policycheck.packs.terraform

# METADATA
# title: Key vaults keep deleted secrets
# description: >-
#   Without soft delete, a deleted key is gone at once, and so is all the data that it encrypted. Only
#   azurerm 2 and older can turn it off.
# related_resources:
# - https://learn.microsoft.com/azure/key-vault/general/soft-delete-overview
# custom:
#   id: terraform.key-vault-soft-delete
#   severity: high
#   since: "0.2"
#   remediation: Remove `soft_delete_enabled = false`.
deny contains finding if some finding in _breaches["key-vault-soft-delete"]

_expectations["key-vault-soft-delete"] := [
	{"types": ["azurerm_key_vault"], "at": "soft_delete_enabled", "wants": [true]},
]
