package policycheck.packs.azure

import data.policycheck.azure
import data.policycheck.private

# The host reads this for every input, and one string costs it far less than a set of them.
idle_ids := concat(" ", idle)

# The ids of the rules that have nothing to check in this input, so that a report does not count them as passed.
idle contains id if {
	some id, type in _rules_on_one_type
	azure.resources_of(type) == []
}

idle contains "azure.missing-properties" if {
	every type in _rules_on_one_type {
		azure.resources_of(type) == []
	}
}

idle contains id if {
	some id, setting in _rules_that_a_setting_turns_on
	private.is_off(_settings[setting])
}

# A row that does not say its type is no resource to any rule.
idle contains id if {
	azure.resources == []
	some id in (object.keys(_rules_that_a_setting_turns_on) | {"azure.provisioning-failed", "azure.settings"})
}

_rules_on_one_type := {
	"azure.aks-node-pools": "microsoft.containerservice/managedclusters",
	"azure.key-vault-purge-protection": "microsoft.keyvault/vaults",
	"azure.key-vault-soft-delete": "microsoft.keyvault/vaults",
	"azure.open-ports": "microsoft.network/networksecuritygroups",
	"azure.storage-https": "microsoft.storage/storageaccounts",
	"azure.storage-public-access": "microsoft.storage/storageaccounts",
	"azure.storage-tls": "microsoft.storage/storageaccounts",
}

_rules_that_a_setting_turns_on := {
	"azure.name-prefix": "name_prefixes",
	"azure.provisioned-by": "allowed_provisioners",
	"azure.required-tags": "required_tags",
}
