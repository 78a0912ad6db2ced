package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Node ports are within the allowed range
# description: >-
#   The API server refuses a node port outside the cluster's range, and firewalls often open only a part
#   of that range.
# related_resources:
# - https://kubernetes.io/docs/concepts/services-networking/service/#type-nodeport
# custom:
#   id: kubernetes.node-port-range
#   severity: medium
#   since: "0.1"
#   remediation: >-
#     Choose a port within `node_port_range`, or remove `nodePort` and let the cluster choose.
deny contains kubernetes.finding(service, ["spec", "ports", i, "nodePort"], msg) if {
	some service in kubernetes.objects_of("Service")
	some i, port in service.value.spec.ports
	is_number(port.nodePort)
	port.nodePort != 0
	[first, last] := _settings.node_port_range
	true in [port.nodePort < first, port.nodePort > last]
	msg := sprintf("expected a nodePort from %v to %v, found %v", [first, last, port.nodePort])
}
