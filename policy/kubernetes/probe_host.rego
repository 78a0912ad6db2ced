package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Probes and hooks stay within the pod
# description: >-
#   With `host` set, the kubelet sends the request to that address from the node's own network.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.probe-host
#   severity: medium
#   since: "0.1"
#   remediation: Remove `host`. For a virtual host, set a `Host` header in `httpHeaders`.
deny contains kubernetes.finding(container, path, msg) if {
	some container in kubernetes.containers
	some handler in _handlers
	some action, settings in object.get(container.value, handler, null)
	host := settings.host
	action in {"httpGet", "tcpSocket"}
	not host in {"", null}
	path := array.concat(handler, [action, "host"])
	msg := sprintf("expected no %s, found %s", [concat(".", path), private.show(host)])
}

_handlers := [["livenessProbe"], ["readinessProbe"], ["startupProbe"], ["lifecycle", "postStart"], ["lifecycle", "preStop"]]
