package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Nothing is bound to cluster-admin
# description: >-
#   `cluster-admin` may do anything to anything, so a token that leaks from its holder is the whole
#   cluster, or under a RoleBinding the whole namespace.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/rbac-good-practices/#least-privilege
# custom:
#   id: kubernetes.rbac-cluster-admin
#   severity: critical
#   since: "0.2"
#   remediation: Bind a role that has only the verbs and resources that are needed.
deny contains kubernetes.finding(binding, ["roleRef", "name"], "expected a role with only what is needed, found cluster-admin") if {
	some binding in _bindings
	binding.value.roleRef.name == "cluster-admin"
	not binding.value.roleRef.kind == "Role"
}

# METADATA
# title: Roles are not bound to everyone
# description: >-
#   These subjects stand for callers with no credentials, or for every user and every pod. On some
#   clouds, any account counts as authenticated.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/rbac-good-practices/#least-privilege
# custom:
#   id: kubernetes.rbac-everyone
#   severity: critical
#   since: "0.2"
#   remediation: Name the users, groups or service accounts that need the role.
deny contains kubernetes.finding(binding, ["subjects", i, "name"], msg) if {
	some binding in _bindings
	some i, subject in binding.value.subjects
	subject.name in {"system:anonymous", "system:authenticated", "system:serviceaccounts", "system:unauthenticated"}
	not binding.value.roleRef.name in _roles_for_everyone
	msg := sprintf("expected named subjects, found %s", [subject.name])
}

_bindings := [binding | some binding in kubernetes.objects; binding.kind in {"ClusterRoleBinding", "RoleBinding"}]

# Kubernetes itself binds these to everyone.
_roles_for_everyone := {
	"system:basic-user",
	"system:discovery",
	"system:public-info-viewer",
	"system:service-account-issuer-discovery",
}
