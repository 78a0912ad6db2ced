package policycheck.packs.kubernetes_test

test_an_unquoted_version_fails if {
	_report_with({"version": 1.3}, _pod({})) == {`deny: policycheck.settings.kubernetes.version: expected a version in quotes such as "1.31", found 1.3`}
}
