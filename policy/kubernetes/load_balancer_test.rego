package policycheck.packs.kubernetes_test

_balancer(annotations, spec) := _object("v1", "Service", {
	"metadata": {"annotations": annotations},
	"spec": object.union({"type": "LoadBalancer"}, spec),
})

test_open_load_balancers_warn if {
	every service in [
		_balancer(null, {}),
		_balancer({"service.beta.kubernetes.io/azure-load-balancer-internal": "false"}, {}),
		_balancer({}, {"loadBalancerSourceRanges": ["10.0.0.0/8", "0.0.0.0/0"]}),
	] {
		_report(service) == {"warn: Service/web: expected an internal load balancer or loadBalancerSourceRanges, found one open to every address"}
	}
}

test_internal_and_limited_services_pass if {
	every service in [
		_balancer({"networking.gke.io/load-balancer-type": "Internal"}, {}),
		_balancer({"service.beta.kubernetes.io/load-balancer-source-ranges": "10.0.0.0/8, 192.0.2.0/24"}, {}),
		_balancer({}, {"loadBalancerSourceRanges": ["10.0.0.0/8"]}),
		_balancer({}, {"type": "ClusterIP"}),
	] {
		_report(service) == set()
	}
}

test_a_load_balancer_is_internal_if_all_its_addresses_are_private if {
	every addresses, warnings in {"192.168.1.20, fd00::1": 0, "10.0.0.1,203.0.113.1": 1} {
		metadata := {"annotations": {"metallb.io/loadBalancerIPs": addresses}}
		count(_report(_object("v1", "Service", {"metadata": metadata, "spec": {"type": "LoadBalancer"}}))) == warnings
	}
	_report(_object("v1", "Service", {"spec": {"type": "LoadBalancer", "loadBalancerIP": "172.16.0.1"}})) == set()
}
