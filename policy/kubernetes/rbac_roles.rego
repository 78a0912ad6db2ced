package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Roles do not allow everything
# description: Every verb on every core resource is `cluster-admin` under another name.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/rbac-good-practices/#least-privilege
# custom:
#   id: kubernetes.rbac-admin
#   severity: critical
#   since: "0.2"
#   remediation: List the verbs and the resources that are needed.
deny contains kubernetes.finding(role, ["rules", i], `expected named verbs and resources, found "*" for both`) if {
	some [role, i, rule] in _role_rules
	_allows_everything(rule)
}

# METADATA
# title: Roles name their verbs and resources
# description: >-
#   A wildcard also allows whatever is added later. An operator's rights over API groups other than
#   Kubernetes' own are not reported.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/rbac-good-practices/#least-privilege
# custom:
#   id: kubernetes.rbac-wildcard
#   severity: medium
#   since: "0.2"
#   remediation: List the verbs and the resources that are needed.
warn contains kubernetes.finding(role, ["rules", i, field], msg) if {
	some [role, i, rule] in _narrower_rules
	some field in ["resources", "verbs"]
	"*" in rule[field]
	some group in rule.apiGroups
	_is_built_in(group)
	msg := sprintf(`expected named %s, found "*" in %s`, [field, _summary(rule)])
}

# METADATA
# title: Roles do not let their holder take more rights
# description: >-
#   Whoever may bind or escalate any role, impersonate anyone, make tokens, or change admission webhooks
#   can become an administrator.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/rbac-good-practices/#privilege-escalation-risks
# custom:
#   id: kubernetes.rbac-escalation
#   severity: high
#   since: "0.2"
#   remediation: Remove the verb, or limit it with `resourceNames`.
warn contains finding if some finding in _risky_grants("escalation")

# METADATA
# title: Cluster roles do not read every Secret
# description: >-
#   Secrets hold the credentials of every other workload, and `list` and `watch` show their contents
#   just as `get` does.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/rbac-good-practices/#listing-secrets
# custom:
#   id: kubernetes.rbac-secrets
#   severity: high
#   since: "0.2"
#   remediation: Use a Role in the namespaces that need it, or limit the rule with `resourceNames`.
warn contains finding if some finding in _risky_grants("secrets")

# METADATA
# title: Roles do not run commands in pods
# description: >-
#   A shell in a pod has that pod's Secrets and its service account. The kubelet's API, behind
#   `nodes/proxy`, gives one in every pod of the node.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/rbac-good-practices/#access-to-proxy-subresource-of-nodes
# custom:
#   id: kubernetes.rbac-exec
#   severity: high
#   since: "0.2"
#   remediation: Remove the resource, or limit it with `resourceNames`.
warn contains finding if some finding in _risky_grants("exec")

# METADATA
# title: Cluster roles do not redirect traffic
# description: >-
#   Whoever may write Services, endpoints, Ingresses or NetworkPolicies in every namespace can send
#   another workload's traffic to a pod of their own, or lift its isolation.
# related_resources:
# - https://kubernetes.io/docs/reference/access-authn-authz/rbac/#write-access-for-endpoints
# custom:
#   id: kubernetes.rbac-traffic
#   severity: medium
#   since: "0.2"
#   remediation: Use a Role in the namespaces that need it, or limit the rule with `resourceNames`.
warn contains finding if some finding in _risky_grants("traffic")

_role_rules := [[role, i, rule] |
	some role in kubernetes.objects
	role.kind in {"ClusterRole", "Role"}
	some i, rule in role.value.rules
]

# A rule that allows everything gets one finding, not five.
_narrower_rules := [entry | some entry in _role_rules; not _allows_everything(entry[2])]

_allows_everything(rule) if {
	"*" in rule.verbs
	"*" in rule.resources
	_lists(rule.apiGroups, "")
}

_lists(values, value) if value in values

_lists(values, _) if "*" in values

# Only Kubernetes' own groups have no dot, or end in k8s.io.
_is_built_in(group) if not contains(group, ".")

# The metrics groups can only be read.
_is_built_in(group) if {
	endswith(group, ".k8s.io")
	not endswith(group, "metrics.k8s.io")
}

_summary(rule) := sprintf("the rule for %s", [concat(", ", [private.text(name) | some name in rule.resources])])

_risky_grants(risk) := {kubernetes.finding(role, ["rules", i], msg) |
	some [role, i, rule] in _narrower_rules
	private.get(rule, "resourceNames", []) == []
	found := [sprintf("%s on %s", [concat(", ", verbs), resource]) |
		some grant in _grants[risk]
		role.kind in object.get(grant, "kinds", [role.kind])
		_lists(rule.apiGroups, grant.group)
		some resource in grant.resources
		_lists(rule.resources, resource)
		verbs := [verb | some verb in grant.verbs; _lists(rule.verbs, verb)]
		verbs != []
	]
	found != []
	msg := sprintf("expected resourceNames or fewer rights, found %s", [concat("; ", found)])
}

_grants := {
	"escalation": [
		{"group": "rbac.authorization.k8s.io", "resources": ["clusterroles", "roles"], "verbs": ["bind", "escalate"]},
		{"group": "", "resources": ["groups", "serviceaccounts", "users"], "verbs": ["impersonate"]},
		{"group": "", "resources": ["serviceaccounts/token"], "verbs": ["create"], "kinds": ["ClusterRole"]},
		{
			"group": "admissionregistration.k8s.io",
			"resources": ["mutatingwebhookconfigurations", "validatingwebhookconfigurations"],
			"verbs": ["create", "delete", "patch", "update"],
			"kinds": ["ClusterRole"],
		},
	],
	"exec": [
		{"group": "", "resources": ["pods/attach", "pods/exec"], "verbs": ["create", "get"]},
		{"group": "", "resources": ["nodes/proxy"], "verbs": ["create", "get"], "kinds": ["ClusterRole"]},
	],
	"secrets": [{"group": "", "resources": ["secrets"], "verbs": ["get", "list", "watch"], "kinds": ["ClusterRole"]}],
	"traffic": [{"group": group, "resources": resources, "verbs": ["create", "patch", "update"], "kinds": ["ClusterRole"]} |
		some group, resources in {
			"": ["endpoints", "services"],
			"discovery.k8s.io": ["endpointslices"],
			"networking.k8s.io": ["ingresses", "networkpolicies"],
		}
	],
}
