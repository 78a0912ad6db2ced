package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Containers stay under the memory ceiling
# description: >-
#   A container that may take most of a node is hard to schedule and crowds out the rest. This rule is
#   quiet until `max_memory` is set.
# related_resources:
# - https://kubernetes.io/docs/concepts/configuration/manage-resources-containers/
# custom:
#   id: kubernetes.memory-ceiling
#   severity: medium
#   since: "0.1"
#   remediation: Lower the value, or spread the work over more replicas.
deny contains kubernetes.finding(subject, path, msg) if {
	kubernetes.pods[0]
	_settings.max_memory != null
	ceiling := kubernetes.quantity(_settings.max_memory)
	some [subject, at, resources] in _resource_blocks
	some section in ["requests", "limits"]
	value := resources[section].memory
	value != null
	not _is_within(value, ceiling)
	path := array.concat(at, [section, "memory"])
	msg := sprintf("expected %s to be at most %v, found %v", [concat(".", path), _settings.max_memory, value])
}

_is_within(value, ceiling) if kubernetes.quantity(value) <= ceiling
