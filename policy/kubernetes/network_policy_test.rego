package policycheck.packs.kubernetes_test

_in(namespace, subject) := object.union(subject, {"metadata": {"namespace": namespace}})

_network_policy := _object("networking.k8s.io/v1", "NetworkPolicy", {})

test_each_namespace_without_a_policy_warns_once if {
	documents := [_object("v1", "Namespace", {}), _in("web", _pod({})), _pod({}), _in("safe", _pod({})), _in("safe", _network_policy)]
	_report(_combined(documents)) == {
		"warn: Namespace/web: expected a NetworkPolicy in namespace web, found none",
		"warn: Pod/web: expected a NetworkPolicy in namespace default, found none",
	}
}

test_a_cluster_wide_policy_covers_every_namespace if {
	_report(_combined([_pod({}), _object("cilium.io/v2", "CiliumClusterwideNetworkPolicy", {})])) == set()
}

test_one_file_alone_is_not_judged if _report(_object("v1", "Namespace", {})) == set()
