package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Load balancers are internal or limited by source
# description: >-
#   On most clouds, a Service of type LoadBalancer gets a public address that anyone can reach.
# related_resources:
# - https://kubernetes.io/docs/concepts/services-networking/service/#internal-load-balancer
# custom:
#   id: kubernetes.public-load-balancer
#   severity: medium
#   since: "0.1"
#   remediation: >-
#     Add the cloud's annotation for an internal load balancer, or `loadBalancerSourceRanges`. If the
#     Service is meant to be public, waive the finding.
warn contains kubernetes.finding(service, ["spec", "type"], msg) if {
	some service in kubernetes.objects_of("Service")
	service.value.spec.type == "LoadBalancer"
	not _is_internal(service)
	not _limits_sources(service)
	msg := "expected an internal load balancer or loadBalancerSourceRanges, found one open to every address"
}

_is_internal(service) if {
	some key, value in service.value.metadata.annotations
	lower(private.text(value)) in _internal_annotations[key]
}

_is_internal(service) if {
	requested := [service.value.metadata.annotations[key] | some key in _address_annotations]
	lists := array.concat(requested, [address | address := service.value.spec.loadBalancerIP])
	addresses := [trim_space(address) | some list in lists; some address in split(list, ",")]
	count(addresses) > 0
	every address in addresses {
		regex.match(`(?i)^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|f[cd][0-9a-f]{2}:)`, address)
	}
}

_address_annotations := [
	"io.cilium/lb-ipam-ips",
	"kube-vip.io/loadbalancerIPs",
	"lbipam.cilium.io/ips",
	"metallb.io/loadBalancerIPs",
	"metallb.universe.tf/loadBalancerIPs",
]

_internal_annotations := {
	"cloud.google.com/load-balancer-type": {"internal"},
	"networking.gke.io/load-balancer-type": {"internal"},
	"oci-network-load-balancer.oraclecloud.com/internal": {"true"},
	"service.beta.kubernetes.io/alibaba-cloud-loadbalancer-address-type": {"intranet"},
	"service.beta.kubernetes.io/aws-load-balancer-internal": {"true", "0.0.0.0/0"},
	"service.beta.kubernetes.io/aws-load-balancer-scheme": {"internal"},
	"service.beta.kubernetes.io/azure-load-balancer-internal": {"true"},
	"service.beta.kubernetes.io/oci-load-balancer-internal": {"true"},
	"service.beta.kubernetes.io/openstack-internal-load-balancer": {"true"},
	"service.kubernetes.io/ibm-load-balancer-cloud-provider-ip-type": {"private"},
}

_limits_sources(service) if {
	ranges := _source_ranges(service)
	count(ranges) > 0
	every range in ranges {
		not private.is_world(trim_space(range))
	}
}

_source_ranges(service) := ranges if {
	ranges := service.value.spec.loadBalancerSourceRanges
	ranges[0]
} else := split(service.value.metadata.annotations["service.beta.kubernetes.io/load-balancer-source-ranges"], ",")
