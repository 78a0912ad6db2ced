package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Objects have the required labels
# description: >-
#   Labels say who owns an object and what it is part of. This rule is quiet until `required_labels` is
#   set.
# related_resources:
# - https://kubernetes.io/docs/concepts/overview/working-with-objects/common-labels/
# custom:
#   id: kubernetes.required-labels
#   severity: medium
#   since: "0.1"
#   remediation: Add the labels under `metadata.labels`.
deny contains kubernetes.finding(subject, ["metadata", "labels"], msg) if {
	some subject in kubernetes.objects

	# Files such as a kustomization have a kind, but never reach a cluster.
	subject.name != ""
	not contains(subject.api_version, "config.k8s.io/")
	missing := [name |
		some name in _settings.required_labels
		private.get(subject.value, ["metadata", "labels", name], "") == ""
	]
	count(missing) > 0
	msg := sprintf("expected a value for each required label, found none for %s", [concat(", ", missing)])
}
