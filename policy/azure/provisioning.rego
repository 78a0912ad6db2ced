package policycheck.packs.azure

import data.policycheck.azure
import data.policycheck.private

# METADATA
# title: Resources were provisioned
# description: >-
#   A resource whose last operation failed may be half configured, and can block later changes to itself
#   and to what depends on it.
# related_resources:
# - https://learn.microsoft.com/azure/networking/troubleshoot-failed-state
# custom:
#   id: azure.provisioning-failed
#   severity: high
#   since: "0.1"
#   remediation: Read the resource's activity log, fix the cause, and deploy again.
deny contains azure.finding(resource, failed[0], "expected provisioningState to be Succeeded, found Failed") if {
	some resource in azure.resources

	# Resource Graph has the first, and `az resource list` the second.
	failed := [path |
		some path in [["properties", "provisioningState"], ["provisioningState"]]
		lower(private.get(resource.value, path, "")) == "failed"
	]
}
