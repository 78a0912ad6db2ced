package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Each namespace has a NetworkPolicy
# description: >-
#   Until a policy selects it, every pod accepts connections from every other pod in the cluster. Needs
#   `--combine`.
# related_resources:
# - https://kubernetes.io/docs/concepts/services-networking/network-policies/
# custom:
#   id: kubernetes.network-policy
#   severity: medium
#   since: "0.1"
#   combine: true
#   kinds:
#   - Namespace
#   - NetworkPolicy
#   - cilium.io/CiliumNetworkPolicy
#   - cilium.io/CiliumClusterwideNetworkPolicy
#   - policy.networking.k8s.io/AdminNetworkPolicy
#   - policy.networking.k8s.io/BaselineAdminNetworkPolicy
#   - crd.projectcalico.org/GlobalNetworkPolicy
#   - crd.projectcalico.org/NetworkPolicy
#   remediation: Add a NetworkPolicy that denies by default, and others that allow what is needed.
warn contains kubernetes.finding(kubernetes.objects[min(positions)], [], msg) if {
	private.combined
	not _has_cluster_policy
	some namespace, positions in _namespace_users
	not namespace in _namespaces_with_policy
	msg := sprintf("expected a NetworkPolicy in namespace %s, found none", [namespace])
}

_namespace_users[subject.name] contains position if {
	some position, subject in kubernetes.objects
	subject.kind == "Namespace"
}

_namespace_users[_namespace(subject)] contains position if {
	workloads := {pod.object.kind | some pod in kubernetes.pods}
	some position, subject in kubernetes.objects
	subject.kind in workloads
}

_namespaces_with_policy contains _namespace(subject) if {
	some subject in kubernetes.objects
	subject.kind in {"CiliumNetworkPolicy", "NetworkPolicy"}
}

_has_cluster_policy if {
	some subject in kubernetes.objects
	subject.kind in {"AdminNetworkPolicy", "BaselineAdminNetworkPolicy", "CiliumClusterwideNetworkPolicy", "GlobalNetworkPolicy"}
}

_namespace(subject) := "default" if {
	subject.namespace == ""
} else := subject.namespace
