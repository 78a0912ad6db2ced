package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# The host reads this for every input, and one string costs it far less than a set of them.
idle_ids := concat(" ", idle)

# The ids of the rules that have nothing to check in this input, so that a report does not count them as passed.
idle contains id if {
	count(kubernetes.pods) == 0
	some id in _rules_on_pods
}

idle contains id if {
	some id, kind in _rules_on_one_kind
	not kind in _kinds
}

idle contains id if {
	some id, setting in _rules_that_a_setting_turns_on
	private.is_off(_settings[setting])
}

idle contains id if {
	_bindings == []
	some id in ["kubernetes.rbac-cluster-admin", "kubernetes.rbac-everyone"]
}

idle contains id if {
	_role_rules == []
	some id in _rules_on_roles
}

idle contains "kubernetes.literal-secret" if {
	count(kubernetes.pods) == 0
	not "ConfigMap" in _kinds
}

idle contains "kubernetes.network-policy" if not private.combined

_kinds := {subject.kind | some subject in kubernetes.objects}

_rules_on_pods := [
	"kubernetes.capabilities",
	"kubernetes.confinement",
	"kubernetes.default-namespace",
	"kubernetes.host-namespaces",
	"kubernetes.host-path",
	"kubernetes.host-ports",
	"kubernetes.image-bare-name",
	"kubernetes.image-digest",
	"kubernetes.image-registry",
	"kubernetes.image-tag",
	"kubernetes.memory-ceiling",
	"kubernetes.privileged",
	"kubernetes.probe-host",
	"kubernetes.probes",
	"kubernetes.quantities",
	"kubernetes.read-only-root",
	"kubernetes.resources",
	"kubernetes.restricted-capabilities",
	"kubernetes.restricted-context",
	"kubernetes.restricted-volumes",
	"kubernetes.root-user",
	"kubernetes.service-account-token",
	"kubernetes.sysctls",
]

_rules_on_roles := [
	"kubernetes.rbac-admin",
	"kubernetes.rbac-escalation",
	"kubernetes.rbac-exec",
	"kubernetes.rbac-secrets",
	"kubernetes.rbac-traffic",
	"kubernetes.rbac-wildcard",
]

_rules_on_one_kind := {
	"kubernetes.external-ips": "Service",
	"kubernetes.ingress-host-conflict": "Ingress",
	"kubernetes.ingress-host-shared": "Ingress",
	"kubernetes.node-port-range": "Service",
	"kubernetes.public-load-balancer": "Service",
}

_rules_that_a_setting_turns_on := {
	"kubernetes.default-namespace": "hardening",
	"kubernetes.image-digest": "require_digests",
	"kubernetes.image-registry": "allowed_registries",
	"kubernetes.memory-ceiling": "max_memory",
	"kubernetes.required-labels": "required_labels",
	"kubernetes.service-account-token": "hardening",
}
