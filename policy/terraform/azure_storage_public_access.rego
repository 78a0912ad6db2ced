package policycheck.packs.terraform

# METADATA
# title: Azure storage accounts refuse anonymous access
# description: >-
#   While the account allows it, anyone who can change a container can publish its blobs to the
#   internet. It is allowed by default in azurerm 3 and 4.
# related_resources:
# - https://learn.microsoft.com/azure/storage/blobs/anonymous-read-access-prevent
# custom:
#   id: terraform.azure-storage-public-access
#   severity: high
#   since: "0.2"
#   remediation: Set `allow_nested_items_to_be_public = false`.
deny contains finding if some finding in _breaches["azure-storage-public-access"]

_expectations["azure-storage-public-access"] := [
	{"types": ["azurerm_storage_account"], "at": "allow_blob_public_access", "wants": [false]},
	{
		"types": ["azurerm_storage_account"],
		"at": "allow_nested_items_to_be_public",
		"wants": [false],
		"default": true,
		"varies": `(^|,)\s*(=|~>)?\s*[34]\.|<\s*(4\b|5(\.0)*\s*($|,))`,
		"unless": {"allow_blob_public_access": "set"},
	},
]
