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
#   since: "0.1"
#   remediation: >-
#     In the container's `securityContext`, set `runAsNonRoot: true`, `allowPrivilegeEscalation: false`,
#     `capabilities: {drop: [ALL]}` and `seccompProfile: {type: RuntimeDefault}`. The first and last may
#     be set on the pod.
warn contains kubernetes.finding(container, ["securityContext"], msg) if {
	some container in _whole_containers
	missing := [setting | some setting in _restricted_settings; not _meets(container, setting)]
	count(missing) > 0
	
	# Most containers get this finding, and `sprintf` would cost each of them a call to the host.
	msg := concat(" ", ["expected a restricted securityContext, found it without", concat(", ", missing)])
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
#   since: "0.1"
#   remediation: Remove the capabilities from `securityContext.capabilities.add`.
warn contains kubernetes.finding(container, ["securityContext", "capabilities", "add"], msg) if {
	some container in kubernetes.containers

	# The others already fail the baseline.
	added := [name | some name in _added_capabilities(container); name in private.baseline_capabilities; name != "NET_BIND_SERVICE"]
	count(added) > 0
	msg := sprintf("expected only NET_BIND_SERVICE to be added, found %s", [concat(", ", added)])
}

_restricted_settings := [
	"runAsNonRoot: true",
	"allowPrivilegeEscalation: false",
	"capabilities.drop: [ALL]",
	"seccompProfile.type: RuntimeDefault",
	"procMount: Default",
]

_meets(container, "runAsNonRoot: true") if {
	_inherited(container, "runAsNonRoot") == true

	# Pod Security refuses a pod that says false, even if every container overrides it.
	not container.pod.value.spec.securityContext.runAsNonRoot == false
}

_meets(container, "runAsNonRoot: true") if container.pod.value.spec.hostUsers == false

# The other settings exist only on Linux.
_meets(container, setting) if {
	setting != "runAsNonRoot: true"
	container.pod.value.spec.os.name == "windows"
}

_meets(container, "allowPrivilegeEscalation: false") if container.value.securityContext.allowPrivilegeEscalation == false

_meets(container, "capabilities.drop: [ALL]") if "ALL" in container.value.securityContext.capabilities.drop

_meets(container, "seccompProfile.type: RuntimeDefault") if _inherited(container, "seccompProfile").type in {"RuntimeDefault", "Localhost"}

_meets(container, "procMount: Default") if not container.value.securityContext.procMount == "Unmasked"

# A container's own setting wins over its pod's.
_inherited(container, field) := value if {
	value := container.value.securityContext[field]
	value != null
} else := private.get(container.pod.value, ["spec", "securityContext", field], null)
