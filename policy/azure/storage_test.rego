package policycheck.packs.azure_test

_account(properties) := _row("Microsoft.Storage/storageAccounts", {"properties": properties})

test_an_open_account_fails if {
	_report(_account({"supportsHttpsTrafficOnly": false, "minimumTlsVersion": "TLS1_0", "allowBlobPublicAccess": true})) == {
		"deny: shop/a: expected supportsHttpsTrafficOnly to be true, found false",
		"deny: shop/a: expected minimumTlsVersion to be TLS1_2 or later, found TLS1_0",
		"deny: shop/a: expected allowBlobPublicAccess to be false, found true",
	}
}

test_a_closed_account_passes if {
	_report(_account({"supportsHttpsTrafficOnly": true, "minimumTlsVersion": "TLS1_2", "allowBlobPublicAccess": false})) == set()
}

test_unset_properties_have_their_documented_defaults if {
	_report(_account({})) == {
		"deny: shop/a: expected minimumTlsVersion to be TLS1_2 or later, found none",
		"deny: shop/a: expected allowBlobPublicAccess to be false, found none",
	}
}
