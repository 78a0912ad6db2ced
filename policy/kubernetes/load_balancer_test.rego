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
