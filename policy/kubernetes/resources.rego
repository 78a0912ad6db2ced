package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Containers declare requests and limits
# description: >-
#   Without requests the scheduler overfills nodes, and without a memory limit one leak evicts the pod's
#   neighbours. CPU limits are not required by default, because they throttle. A container that only
#   waits is exempt, unless `hardening`, `required_limits` or `required_requests` is set.
# related_resources:
# - https://kubernetes.io/docs/concepts/configuration/manage-resources-containers/
# custom:
#   id: kubernetes.resources
#   severity: medium
#   since: "0.1"
#   remediation: Add the values in the message under `resources`.
warn contains kubernetes.finding(container, ["resources"], msg) if {
	some container in _whole_containers
	container.type != "ephemeralContainers"
	missing := array.concat(
		[concat(".", ["requests", name]) |
			some name in _settings.required_requests
			not _declares(container, "requests", name)

			# A request defaults to its limit.
			not _declares(container, "limits", name)
		],
		[concat(".", ["limits", name]) | some name in _settings.required_limits; not _declares(container, "limits", name)],
	)
	count(missing) > 0
	not _may_go_unsized(container)
	msg := sprintf("expected resource requests and limits, found none for %s", [concat(", ", missing)])
}

_declares(container, section, name) if container.value.resources[section][name] != null

_declares(container, section, name) if container.pod.value.spec.resources[section][name] != null

# A namespace with a quota refuses any container that lacks them, so a user who asks for them gets no exemption.
_may_go_unsized(container) if {
	not _settings.hardening
	not data.policycheck.settings.kubernetes.required_limits
	not data.policycheck.settings.kubernetes.required_requests
	_only_waits(container)
}
