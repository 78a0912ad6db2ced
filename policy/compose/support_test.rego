package policycheck.packs.compose_test

import data.policycheck.packs.compose

# Each finding on one service, as its message without the service's name.
_report(service) := {trim_prefix(finding.msg, "service web: ") |
	found := compose.deny with input as {"services": {"web": service}}
	some finding in found
}

test_only_the_rules_for_what_a_file_has_have_something_to_check if {
	compose.idle == {"compose.docker-socket", "compose.literal-secret"} with input as {"services": {"web": {"image": "a:1"}}}
	count(compose.idle) == 6 with input as {"kind": "Pod"}
}
