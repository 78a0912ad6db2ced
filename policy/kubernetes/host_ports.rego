package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Containers do not bind the node's ports
# description: >-
#   A host port exposes the container on the node's own address, and lets only one such pod run on each
#   node.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.host-ports
#   severity: medium
#   since: "0.1"
#   remediation: Remove `hostPort`, and expose the pod through a Service.
deny contains kubernetes.finding(container, ["ports", bound[0], "hostPort"], msg) if {
	some container in kubernetes.containers
	ports := container.value.ports
	bound := [i | some i, port in ports; not private.get(port, "hostPort", 0) == 0]
	count(bound) > 0
	msg := sprintf("expected no hostPort, found %s", [concat(", ", [private.text(ports[i].hostPort) | some i in bound])])
}
