package policycheck.packs.dockerfile_test

test_a_mistyped_setting_fails if {
	found := _report_with({"require_digests": "yes"}, ["FROM debian:12", "USER app"])
	found == {`deny: policycheck.settings.dockerfile.require_digests: expected true or false, found "yes"`}
}
