package policycheck.packs.dockerfile_test

test_a_health_check_can_be_required if {
	_report_with({"hardening": true}, ["FROM debian:12", "USER app"]) == {"warn: FROM debian:12: expected a HEALTHCHECK in the final stage, found none"}
	_report_with({"hardening": true}, ["FROM debian:12 AS a", "HEALTHCHECK NONE", "FROM a", "USER app"]) == set()
}
