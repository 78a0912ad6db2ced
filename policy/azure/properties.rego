package policycheck.packs.azure

import data.policycheck.azure

# METADATA
# title: Rows have the properties that rules need
# description: >-
#   `az resource list`, and a query that projects a few columns, leave out `properties`. The rules for
#   this type of resource could neither pass nor fail it.
# related_resources:
# - https://learn.microsoft.com/azure/governance/resource-graph/first-query-azurecli
# custom:
#   id: azure.missing-properties
#   severity: medium
#   since: "0.1"
#   remediation: Export the rows with `az graph query -q Resources`, or use `--azure`.
warn contains azure.finding(resource, [], msg) if {
	some resource in azure.resources
	resource.type in {
		"microsoft.containerservice/managedclusters",
		"microsoft.keyvault/vaults",
		"microsoft.network/networksecuritygroups",
		"microsoft.storage/storageaccounts",
	}
	not _has_properties(resource)
	msg := sprintf("expected the row to have properties, found none, so the rules for %s could not check it", [resource.type])
}

_has_properties(resource) if is_object(resource.value.properties)
