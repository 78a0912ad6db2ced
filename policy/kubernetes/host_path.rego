package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Pods do not mount the node's files
# description: >-
#   A `hostPath` volume can expose the node's credentials and its container runtime, and is the usual
#   way out of a container.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.host-path
#   severity: high
#   since: "0.1"
#   remediation: Use a persistent volume claim, a config map or an `emptyDir`.
deny contains kubernetes.finding(pod, ["spec", "volumes", i, "hostPath"], msg) if {
	some pod in kubernetes.pods
	some i, volume in pod.value.spec.volumes
	is_object(volume.hostPath)
	msg := sprintf("expected no hostPath volume, found %s", [private.show(object.get(volume.hostPath, "path", ""))])
}
