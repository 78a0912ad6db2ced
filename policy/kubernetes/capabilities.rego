package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Containers add no dangerous capabilities
# description: >-
#   Capabilities beyond a container runtime's defaults, such as `SYS_ADMIN` and `NET_ADMIN`, give a
#   process power over its node.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.capabilities
#   severity: high
#   since: "0.1"
#   remediation: Remove the capabilities from `securityContext.capabilities.add`.
deny contains kubernetes.finding(container, ["securityContext", "capabilities", "add"], msg) if {
	some container in kubernetes.containers
	added := [name | some name in _added_capabilities(container); not name in private.baseline_capabilities]
	count(added) > 0
	msg := sprintf("expected only baseline capabilities to be added, found %s", [concat(", ", added)])
}

_added_capabilities(container) := [private.text(name) | some name in container.value.securityContext.capabilities.add]
