package policycheck.packs.kubernetes_test

_binding(role, subject) := _report(_object("rbac.authorization.k8s.io/v1", "ClusterRoleBinding", {
	"roleRef": {"kind": "ClusterRole", "name": role},
	"subjects": [{"kind": "Group", "name": subject}],
}))

test_binding_cluster_admin_fails if {
	_binding("cluster-admin", "ops") == {"deny: ClusterRoleBinding/web: expected a role with only what is needed, found cluster-admin"}
}

test_binding_everyone_fails if {
	_binding("view", "system:authenticated") == {"deny: ClusterRoleBinding/web: expected named subjects, found system:authenticated"}
}

test_narrow_and_built_in_bindings_pass if {
	_binding("view", "ops") == set()
	_binding("system:discovery", "system:authenticated") == set()
}
