package policycheck.packs.azure

import data.policycheck.azure
import data.policycheck.private

# METADATA
# title: Storage accounts require HTTPS
# description: Over plain HTTP, data and shared access signatures can be read and changed on the way.
# related_resources:
# - https://learn.microsoft.com/azure/storage/common/storage-require-secure-transfer
# custom:
#   id: azure.storage-https
#   severity: high
#   since: "0.1"
#   remediation: Turn on "Secure transfer required" for the account.
deny contains azure.finding(account, ["properties", "supportsHttpsTrafficOnly"], msg) if {
	some account in _storage_accounts
	account.value.properties.supportsHttpsTrafficOnly == false
	msg := "expected supportsHttpsTrafficOnly to be true, found false"
}

# METADATA
# title: Storage accounts require TLS 1.2
# description: TLS 1.0 and 1.1 have known weaknesses and are deprecated.
# related_resources:
# - https://learn.microsoft.com/azure/storage/common/transport-layer-security-configure-minimum-version
# custom:
#   id: azure.storage-tls
#   severity: medium
#   since: "0.1"
#   remediation: Set the account's minimum TLS version to 1.2.
deny contains azure.finding(account, ["properties", "minimumTlsVersion"], msg) if {
	some account in _storage_accounts
	_has_properties(account)

	# Azure reads an unset version as TLS 1.0.
	found := private.get(account.value.properties, "minimumTlsVersion", "none")
	found in {"TLS1_0", "TLS1_1", "none"}
	msg := sprintf("expected minimumTlsVersion to be TLS1_2 or later, found %s", [found])
}

# METADATA
# title: Storage accounts refuse anonymous access
# description: >-
#   While the account allows it, anyone who can change a container can publish its blobs to the
#   internet.
# related_resources:
# - https://learn.microsoft.com/azure/storage/blobs/anonymous-read-access-prevent
# custom:
#   id: azure.storage-public-access
#   severity: high
#   since: "0.1"
#   remediation: Set `allowBlobPublicAccess` to `false`.
deny contains azure.finding(account, ["properties", "allowBlobPublicAccess"], msg) if {
	some account in _storage_accounts

	# An account that was made with the property unset allows anonymous access.
	found := object.get(account.value.properties, "allowBlobPublicAccess", null)
	found != false
	msg := sprintf("expected allowBlobPublicAccess to be false, found %s", [private.show(found)])
}

_storage_accounts := azure.resources_of("microsoft.storage/storageaccounts")
