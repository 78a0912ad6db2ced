package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Services claim no external addresses
# description: >-
#   Every node sends a Service the traffic for its `externalIPs`, and nothing checks who owns them. So
#   the field can intercept what other pods send to any address.
# related_resources:
# - https://kubernetes.io/docs/reference/access-authn-authz/admission-controllers/#denyserviceexternalips
# custom:
#   id: kubernetes.external-ips
#   severity: medium
#   since: "0.2"
#   remediation: Remove `externalIPs`, and use a load balancer or a gateway.
warn contains kubernetes.finding(service, ["spec", "externalIPs"], msg) if {
	some service in kubernetes.objects_of("Service")
	addresses := [private.text(address) | some address in service.value.spec.externalIPs]
	count(addresses) > 0
	msg := sprintf("expected no externalIPs, found %s", [concat(", ", addresses)])
}
