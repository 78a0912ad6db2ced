package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Images come from allowed registries
# description: >-
#   An image from elsewhere has not been through your builds and scans, and can change or vanish. This
#   rule is quiet until `allowed_registries` is set.
# related_resources:
# - https://kubernetes.io/docs/concepts/containers/images/#image-names
# custom:
#   id: kubernetes.image-registry
#   severity: high
#   since: "0.1"
#   remediation: Copy the image to an allowed registry and use it from there.
deny contains kubernetes.finding(container, ["image"], msg) if {
	some container in kubernetes.containers
	count(_settings.allowed_registries) > 0
	is_string(container.value.image)
	not private.is_from_registry(container.value.image, _settings.allowed_registries)
	msg := sprintf("expected an image from %s, found %q", [concat(" or ", _settings.allowed_registries), container.value.image])
}
