package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Pods do not share the node's namespaces
# description: >-
#   In the node's network, process or IPC namespace, a pod can watch and disturb everything else on the
#   node, and network policies do not hold it.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.host-namespaces
#   severity: high
#   since: "0.1"
#   remediation: Remove `hostNetwork`, `hostPID` and `hostIPC`.
deny contains kubernetes.finding(pod, ["spec", field], sprintf("expected %s to be false, found true", [field])) if {
	some pod in kubernetes.pods
	some field in ["hostNetwork", "hostPID", "hostIPC"]
	pod.value.spec[field] == true
}
