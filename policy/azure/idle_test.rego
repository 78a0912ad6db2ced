package policycheck.packs.azure_test

import data.policycheck.packs.azure

test_only_the_rules_for_the_type_of_a_row_have_something_to_check if {
	idle := azure.idle with input as _row("Microsoft.KeyVault/vaults", {})
	{"azure.storage-tls", "azure.required-tags"} - idle == set()
	{"azure.key-vault-soft-delete", "azure.missing-properties", "azure.provisioning-failed"} & idle == set()
}

test_a_row_without_a_type_leaves_the_rules_on_any_resource_idle if {
	idle := azure.idle with input as {"id": "/subscriptions/s/resourceGroups/Shop/providers/x/y/a"}
	{"azure.missing-properties", "azure.provisioning-failed", "azure.settings"} - idle == set()
}
