package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Containers are not privileged
# description: A privileged container has every capability and every device of its node, so whoever controls it controls the node.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.privileged
#   severity: critical
#   remediation: Remove `privileged` from the security context, and add only the capabilities that the process needs.
deny contains kubernetes.finding(container, ["securityContext", "privileged"], "expected privileged to be false, found true") if {
	some container in kubernetes.containers
	container.value.securityContext.privileged == true
}
