package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Containers have a read-only root file system
# description: >-
#   An intruder who cannot write to the container cannot replace its programs, or leave tools behind.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/application-security-checklist/
# custom:
#   id: kubernetes.read-only-root
#   severity: low
#   since: "0.2"
#   remediation: >-
#     Set `readOnlyRootFilesystem: true`, and mount an `emptyDir` wherever the process writes.
warn contains kubernetes.finding(container, ["securityContext", "readOnlyRootFilesystem"], msg) if {
	some container in _whole_containers
	not container.value.securityContext.readOnlyRootFilesystem == true

	# Windows has no such setting, and a debugging container lasts minutes.
	not container.pod.value.spec.os.name == "windows"
	not container.pod.value.spec.nodeSelector["kubernetes.io/os"] == "windows"
	container.type != "ephemeralContainers"
	msg := "expected readOnlyRootFilesystem to be true, found a writable root file system"
}

# METADATA
# title: Pods that do not call the API get no token
# description: >-
#   Every pod is given a token for the API unless it declines. A pod that names a service account is
#   taken to need one. This rule is quiet until `hardening` is set.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/application-security-checklist/
# custom:
#   id: kubernetes.service-account-token
#   severity: low
#   since: "0.2"
#   remediation: >-
#     Set `automountServiceAccountToken: false`, or give the pod a service account of its own.
warn contains kubernetes.finding(pod, ["spec", "automountServiceAccountToken"], msg) if {
	some pod in kubernetes.pods
	_settings.hardening
	not pod.value.spec.automountServiceAccountToken == false
	object.get(pod.value, ["spec", "serviceAccountName"], "default") in {"", "default", null}
	msg := "expected automountServiceAccountToken to be false, found the default service account's token mounted"
}

# METADATA
# title: Workloads are not in the default namespace
# description: >-
#   Roles, quotas and network policies are by namespace, so what shares `default` cannot be kept apart.
#   This rule is quiet until `hardening` is set.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/application-security-checklist/
# custom:
#   id: kubernetes.default-namespace
#   severity: low
#   since: "0.2"
#   remediation: Set `metadata.namespace`.
warn contains kubernetes.finding(pod.object, ["metadata", "namespace"], msg) if {
	some pod in kubernetes.pods
	_settings.hardening
	found := {"": "none", "default": "default"}[pod.object.namespace]
	msg := sprintf("expected a namespace of its own, found %s", [found])
}
