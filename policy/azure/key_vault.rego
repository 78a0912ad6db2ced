package policycheck.packs.azure

import data.policycheck.azure
import data.policycheck.private

# METADATA
# title: Key vaults keep deleted secrets
# description: >-
#   Without soft delete, a deleted key is gone at once, and so is all the data that it encrypted.
# related_resources:
# - https://learn.microsoft.com/azure/key-vault/general/soft-delete-overview
# custom:
#   id: azure.key-vault-soft-delete
#   severity: high
#   since: "0.1"
#   remediation: Turn on soft delete for the vault.
deny contains azure.finding(vault, ["properties", "enableSoftDelete"], msg) if {
	some vault in azure.resources_of("microsoft.keyvault/vaults")

	# New vaults always say true, so one that says nothing is from before soft delete was the default.
	found := object.get(vault.value.properties, "enableSoftDelete", null)
	found != true
	msg := sprintf("expected enableSoftDelete to be true, found %s", [private.show(found)])
}

# METADATA
# title: Key vaults have purge protection
# description: >-
#   Without it, whoever can delete a key can also purge it before the retention period ends. It cannot
#   be turned off again, so short-lived vaults often go without.
# related_resources:
# - https://learn.microsoft.com/azure/key-vault/general/soft-delete-overview
# custom:
#   id: azure.key-vault-purge-protection
#   severity: medium
#   since: "0.1"
#   remediation: Turn on purge protection for the vault.
warn contains azure.finding(vault, ["properties", "enablePurgeProtection"], msg) if {
	some vault in azure.resources_of("microsoft.keyvault/vaults")
	found := object.get(vault.value.properties, "enablePurgeProtection", null)
	found != true
	msg := sprintf("expected enablePurgeProtection to be true, found %s", [private.show(found)])
}
