package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Containers have a restricted security context
# description: >-
#   By default a container may run as root, gain privileges, and make any system call. A namespace that
#   enforces the restricted standard refuses such a pod.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#restricted
# custom:
#   id: kubernetes.restricted-context
#   severity: medium
#   remediation: >-
#     In the container's `securityContext`, set `runAsNonRoot: true`, `allowPrivilegeEscalation: false`,
#     `capabilities: {drop: [ALL]}` and `seccompProfile: {type: RuntimeDefault}`. The first and last may
#     be set on the pod.
warn contains kubernetes.finding(container, ["securityContext"], msg) if {
	some container in _whole_containers
	missing := array.concat(["runAsNonRoot: true" | _may_be_root(container)], _missing_on_linux(container))
	count(missing) > 0
	msg := sprintf("expected a restricted securityContext, found it without %s", [concat(", ", missing)])
}

# METADATA
# title: Containers add no capability but NET_BIND_SERVICE
# description: >-
#   Each capability is a part of root's power. The restricted standard allows only the one for binding
#   low ports.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#restricted
# custom:
#   id: kubernetes.restricted-capabilities
#   severity: medium
#   remediation: Remove the capabilities from `securityContext.capabilities.add`.
warn contains kubernetes.finding(container, ["securityContext", "capabilities", "add"], msg) if {
	some container in kubernetes.containers

	# The others already fail the baseline.
	added := [name | some name in _added_capabilities(container); name in _baseline_capabilities; name != "NET_BIND_SERVICE"]
	count(added) > 0
	msg := sprintf("expected only NET_BIND_SERVICE to be added, found %s", [concat(", ", added)])
}

_may_be_root(container) if {
	not _inherited(container, "runAsNonRoot") == true
	not container.pod.value.spec.hostUsers == false
}

_missing_on_linux(container) := [] if {
	container.pod.value.spec.os.name == "windows"
} else := array.concat(
	array.concat(
		["allowPrivilegeEscalation: false" | not container.value.securityContext.allowPrivilegeEscalation == false],
		["capabilities.drop: [ALL]" | not _drops_all(container)],
	),
	["seccompProfile.type: RuntimeDefault" | not _has_seccomp(container)],
)

_drops_all(container) if "ALL" in container.value.securityContext.capabilities.drop

_has_seccomp(container) if _inherited(container, "seccompProfile").type in {"RuntimeDefault", "Localhost"}

# A container's own setting wins over its pod's.
_inherited(container, field) := value if {
	value := container.value.securityContext[field]
	value != null
} else := private.get(container.pod.value, ["spec", "securityContext", field], null)
