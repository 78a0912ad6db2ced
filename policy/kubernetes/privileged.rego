package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Containers are not privileged
# description: >-
#   A privileged container, or a Windows host process, has every capability and every device of its
#   node, so whoever controls it controls the node.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.privileged
#   severity: critical
#   since: "0.1"
#   remediation: Remove the setting, and add only the capabilities that the process needs.
deny contains kubernetes.finding(subject, array.concat(at, path), msg) if {
	some [subject, at, context] in _contexts
	some path in [["privileged"], ["windowsOptions", "hostProcess"]]
	object.get(context, path, false) == true
	msg := sprintf("expected %s to be false, found true", [concat(".", path)])
}
