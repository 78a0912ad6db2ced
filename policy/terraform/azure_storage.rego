package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: Azure storage accounts require HTTPS
# description: Over plain HTTP, data and shared access signatures can be read and changed on the way.
# related_resources:
# - https://learn.microsoft.com/azure/storage/common/storage-require-secure-transfer
# custom:
#   id: terraform.azure-storage-https
#   severity: high
#   since: "0.1"
#   remediation: >-
#     Set `https_traffic_only_enabled = true` (`enable_https_traffic_only` before azurerm 4).
deny contains terraform.finding(resource, [attribute], msg) if {
	some resource in terraform.resources_of("azurerm_storage_account")

	# Some provider versions have both names, and keep them equal.
	attribute := [name | some name in _https_attributes; resource.values[name] == false][0]
	msg := sprintf("expected %s to be true, found false", [attribute])
}

_https_attributes := ["https_traffic_only_enabled", "enable_https_traffic_only"]

_unknown contains _in_doubt(resource, [attribute], "azure-storage-https") if {
	some resource in terraform.resources_of("azurerm_storage_account")
	some attribute in _https_attributes
	_is_pending(resource, attribute)
}

# METADATA
# title: Azure storage accounts require TLS 1.2
# description: TLS 1.0 and 1.1 have known weaknesses and are deprecated.
# related_resources:
# - https://learn.microsoft.com/azure/storage/common/transport-layer-security-configure-minimum-version
# custom:
#   id: terraform.azure-storage-tls
#   severity: medium
#   since: "0.1"
#   remediation: Set `min_tls_version = "TLS1_2"`.
deny contains terraform.finding(resource, ["min_tls_version"], msg) if {
	some resource in terraform.resources_of("azurerm_storage_account")
	resource.values.min_tls_version in {"TLS1_0", "TLS1_1"}
	msg := sprintf("expected min_tls_version to be TLS1_2 or later, found %s", [resource.values.min_tls_version])
}

_unknown contains _in_doubt(resource, ["min_tls_version"], "azure-storage-tls") if {
	some resource in terraform.resources_of("azurerm_storage_account")
	_is_pending(resource, "min_tls_version")
}
