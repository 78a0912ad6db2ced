package policycheck.packs.kubernetes_test

_listening(ports) := _container({"ports": ports, "readinessProbe": {}})

test_host_ports_fail if {
	_report(_listening([{"hostPort": 80}, {}, {"hostPort": 443}])) == {"deny: Pod/web container app: expected no hostPort, found 80, 443"}
}

test_container_ports_pass if _report(_listening([{"containerPort": 80}, {"hostPort": 0}])) == set()
