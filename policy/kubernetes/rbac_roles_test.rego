package policycheck.packs.kubernetes_test

_role(kind, rule) := _report(_object("rbac.authorization.k8s.io/v1", kind, {"rules": [object.union({"apiGroups": [""]}, rule)]}))

test_a_role_that_allows_everything_fails_once if {
	_role("ClusterRole", {"apiGroups": ["*"], "resources": ["*"], "verbs": ["*"]}) == {`deny: ClusterRole/web: expected named verbs and resources, found "*" for both`}
}

test_a_wildcard_warns_only_for_built_in_groups if {
	_role("Role", {"resources": ["pods"], "verbs": ["*"]}) == {`warn: Role/web: expected named verbs, found "*" in the rule for pods`}
	count(_role("Role", {"apiGroups": ["networking.k8s.io"], "resources": ["*"], "verbs": ["get"]})) == 1
	_role("Role", {"apiGroups": ["example.com"], "resources": ["*"], "verbs": ["*"]}) == set()
}

test_risky_grants_warn_until_they_name_their_objects if {
	every found, rule in {
		"bind on clusterroles": {"apiGroups": ["rbac.authorization.k8s.io"], "resources": ["clusterroles"], "verbs": ["get", "bind"]},
		"impersonate on users": {"resources": ["users"], "verbs": ["impersonate"]},
		"list, watch on secrets": {"resources": ["secrets"], "verbs": ["list", "watch"]},
		"patch on endpoints": {"resources": ["endpoints"], "verbs": ["get", "patch"]},
		"create on pods/exec": {"resources": ["pods", "pods/exec"], "verbs": ["create"]},
	} {
		_role("ClusterRole", rule) == {concat("", ["warn: ClusterRole/web: expected resourceNames or fewer rights, found ", found])}
		_role("ClusterRole", object.union(rule, {"resourceNames": ["a"]})) == set()
	}
}

test_a_role_may_read_the_secrets_of_its_namespace if _role("Role", {"resources": ["secrets"], "verbs": ["get"]}) == set()

test_a_role_may_write_the_services_of_its_namespace if _role("Role", {"resources": ["services"], "verbs": ["create"]}) == set()
