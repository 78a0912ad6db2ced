package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: No two Ingresses compete for a host
# description: >-
#   When two Ingresses of one class claim the same path of a host, or share a host across namespaces,
#   the controller picks one, and a team can take another's traffic. Needs `--combine`.
# related_resources:
# - https://kubernetes.io/docs/concepts/services-networking/ingress/
# custom:
#   id: kubernetes.ingress-host-conflict
#   severity: high
#   since: "0.1"
#   combine: true
#   remediation: Give each Ingress its own host, or merge them.
deny contains kubernetes.finding(claim.ingress, claim.path, _host_message(claim, _rival(claim))) if {
	some claim in _host_claims
}

# METADATA
# title: Each host belongs to one Ingress
# description: >-
#   Some controllers merge Ingresses that divide a host by path, and others serve only one of them.
#   Needs `--combine`.
# related_resources:
# - https://kubernetes.io/docs/concepts/services-networking/ingress/
# custom:
#   id: kubernetes.ingress-host-shared
#   severity: low
#   since: "0.1"
#   combine: true
#   remediation: Merge the Ingresses, or waive the finding if your controller merges them.
warn contains kubernetes.finding(claim.ingress, claim.path, _host_message(claim, other)) if {
	some claim in _host_claims
	other := _another(_claimants[claim.key], claim.ingress.label)
	not _rival(claim)
}

_host_message(claim, other) := sprintf("expected the host %s in one Ingress, found it in %s too", [claim.key[1], other])

_host_claims := [claim |
	some ingress in kubernetes.objects_of("Ingress")
	not _shares_by_design(ingress)
	annotated := private.get(ingress.value, ["metadata", "annotations", "kubernetes.io/ingress.class"], "")
	some i, rule in ingress.value.spec.rules
	rule.host != ""
	claim := {
		"ingress": ingress,
		"key": [private.get(ingress.value, ["spec", "ingressClassName"], annotated), lower(rule.host)],
		"routes": _routes(rule),
		"path": ["spec", "rules", i, "host"],
	}
]

_routes(rule) := [private.get(route, "path", "/") | some route in private.get(rule, ["http", "paths"], [{}])]

_shares_by_design(ingress) if ingress.value.metadata.annotations["nginx.ingress.kubernetes.io/canary"] == "true"

_shares_by_design(ingress) if ingress.value.metadata.annotations["nginx.org/mergeable-ingress-type"]

# Claims are counted by label, so that two overlays of one Ingress are not rivals.
_labels_by_host[claim.key] contains claim.ingress.label if some claim in _host_claims

_labels_by_route[[claim.key, route]] contains claim.ingress.label if {
	some claim in _host_claims
	some route in claim.routes
}

_owners_by_host[claim.key] contains [claim.ingress.namespace, claim.ingress.label] if some claim in _host_claims

# The two ends of a group are enough to name another member to each, which keeps the join linear.
_claimants[key] := [min(labels), max(labels)] if some key, labels in _labels_by_host

_route_claimants[key] := [min(labels), max(labels)] if some key, labels in _labels_by_route

_owners[key] := [min(owners), max(owners)] if some key, owners in _owners_by_host

_another(labels, own) := [label | some label in labels; label != own][0]

_rival(claim) := label if {
	label := [owner[1] | some owner in _owners[claim.key]; owner[0] != claim.ingress.namespace][0]
} else := [_another(_route_claimants[[claim.key, route]], claim.ingress.label) | some route in claim.routes][0]
