package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Pods do not ask for user 0
# description: Root in a container is root on the node if the container is ever escaped.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#restricted
# custom:
#   id: kubernetes.root-user
#   severity: medium
#   since: "0.1"
#   remediation: >-
#     Set `runAsUser` to another user, or give the pod its own user namespace with `hostUsers: false`.
warn contains kubernetes.finding(subject, array.concat(at, ["runAsUser"]), "expected runAsUser not to be root, found 0") if {
	some [subject, at, context] in _contexts
	context.runAsUser == 0
	pod := object.get(subject, "pod", subject)
	not pod.value.spec.hostUsers == false
}
