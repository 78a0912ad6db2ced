package policycheck.packs.kubernetes_test

_ingress(namespace, name, path) := _object("networking.k8s.io/v1", "Ingress", {
	"metadata": {"namespace": namespace, "name": name},
	"spec": {"rules": [{"host": "shop.example.com", "http": {"paths": [{"path": path}]}}]},
})

_both(level, one, other) := {sprintf("%s: Ingress/%s: expected the host shop.example.com in one Ingress, found it in Ingress/%s too", [level, pair[0], pair[1]]) |
	some pair in [[one, other], [other, one]]
}

test_the_same_host_and_path_fails if {
	_report(_combined([_ingress("x", "a", "/"), _ingress("x", "b", "/")])) == _both("deny", "x/a", "x/b")
}

test_a_host_in_two_namespaces_fails if {
	_report(_combined([_ingress("x", "a", "/"), _ingress("y", "a", "/api")])) == _both("deny", "x/a", "y/a")
}

test_a_host_divided_by_path_warns if {
	_report(_combined([_ingress("x", "a", "/"), _ingress("x", "b", "/api")])) == _both("warn", "x/a", "x/b")
}

test_ingresses_that_do_not_compete_pass if {
	every change in [
		{"metadata": {"name": "a"}},
		{"metadata": {"annotations": {"nginx.ingress.kubernetes.io/canary": "true"}}},
		{"metadata": {"annotations": {"nginx.org/mergeable-ingress-type": "minion"}}},
		{"spec": {"ingressClassName": "internal"}},
		{"spec": {"rules": [{"host": "other.example.com"}]}},
	] {
		_report(_combined([_ingress("x", "a", "/"), object.union(_ingress("x", "b", "/"), change)])) == set()
	}
}
