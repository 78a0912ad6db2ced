package policycheck.packs.compose

import data.policycheck.private

# METADATA
# title: Services are not privileged
# description: >-
#   A privileged container has every capability and every device of its host, and an unconfined one may
#   make any system call.
# related_resources:
# - https://docs.docker.com/reference/compose-file/services/#privileged
# custom:
#   id: compose.privileged
#   severity: critical
#   since: "0.2"
#   remediation: Remove the setting, and add only the capabilities that the process needs.
deny contains finding if some finding in _privileged

_privileged contains _finding(service, ["privileged"], "expected privileged to be false, found true") if {
	some service in _services
	lower(_with_defaults(service.value.privileged)) in {"true", "yes", "y", "on"}
}

_privileged contains _finding(service, ["security_opt", i], sprintf("expected the default confinement, found %s", [option])) if {
	some service in _services
	some i, option in service.value.security_opt
	regex.match(`^(seccomp|apparmor|systempaths)[:=]\s*unconfined$`, _with_defaults(option))
}

# METADATA
# title: Services add no dangerous capabilities
# description: >-
#   Capabilities beyond Docker's defaults, such as `SYS_ADMIN` and `NET_ADMIN`, give a process power
#   over its host.
# related_resources:
# - https://docs.docker.com/reference/compose-file/services/#cap_add
# custom:
#   id: compose.capabilities
#   severity: high
#   since: "0.2"
#   remediation: Remove the capabilities from `cap_add`.
deny contains _finding(service, ["cap_add"], msg) if {
	some service in _services
	added := [name |
		some written in service.value.cap_add
		name := trim_prefix(upper(_with_defaults(written)), "CAP_")
		not name in (private.baseline_capabilities | {"NET_RAW"})
	]
	count(added) > 0
	msg := sprintf("expected only default capabilities to be added, found %s", [concat(", ", added)])
}
