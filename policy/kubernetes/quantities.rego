package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Resource amounts are valid
# description: >-
#   The API server refuses an amount such as `512MB`. It accepts `512m` of memory, which is half a byte,
#   and the container never starts.
# related_resources:
# - https://kubernetes.io/docs/concepts/configuration/manage-resources-containers/
# custom:
#   id: kubernetes.quantities
#   severity: high
#   since: "0.1"
#   remediation: Write memory as `512Mi` or `1Gi`, and CPU as `500m` or `2`.
deny contains kubernetes.finding(subject, path, msg) if {
	some [subject, at, resources] in _resource_blocks
	some section in ["requests", "limits"]
	some name, value in resources[section]
	not _is_valid_amount(name, value)
	not _is_placeholder(value)
	path := array.concat(at, [section, name])
	msg := sprintf("expected %s to be a quantity such as %s, found %s", [
		concat(".", path),
		object.get({"cpu": "500m"}, name, "512Mi"),
		private.show(value),
	])
}

# The `resources` of each pod and container, with its path from that subject.
_resource_blocks := array.concat(
	[[pod, ["spec", "resources"], pod.value.spec.resources] | some pod in kubernetes.pods],
	[[container, ["resources"], container.value.resources] | some container in kubernetes.containers],
)

_is_valid_amount(_, null)

_is_valid_amount(_, value) if is_number(value)

_is_valid_amount(name, value) if {
	private.is_quantity(value)
	not _is_millibytes(name, value)
}

# The API server itself writes 1.1Gi as 1181116006400m, so only small amounts are a slip.
_is_millibytes("memory", value) if {
	endswith(value, "m")
	count(value) < 8
}
