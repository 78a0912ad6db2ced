package policycheck.packs.terraform

# METADATA
# title: Azure custom roles name their actions
# description: >-
#   A role with every action is `Owner` under another name, and is missed by whoever audits owners.
# related_resources:
# - https://learn.microsoft.com/azure/role-based-access-control/custom-roles#wildcard-permissions
# custom:
#   id: terraform.azure-role-wildcard
#   severity: high
#   since: "0.2"
#   remediation: List the actions that are needed.
deny contains finding if some finding in _breaches["azure-role-wildcard"]

_expectations["azure-role-wildcard"] := [
	{"types": ["azurerm_role_definition"], "at": "permissions.*.actions", "refuses": ["*"], "expects": "named actions"},
]
