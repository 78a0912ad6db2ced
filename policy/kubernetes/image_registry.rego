package policycheck.packs.kubernetes

import data.policycheck.kubernetes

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
	image := kubernetes.image(container.value.image)
	not strings.any_prefix_match(concat("/", [image.registry, image.repository, ""]), _registry_prefixes)
	msg := sprintf("expected an image from %s, found %q", [concat(" or ", _settings.allowed_registries), container.value.image])
}

# The slash keeps "example.com" from allowing "example.com.attacker.test".
_registry_prefixes := [concat("", [trim_right(allowed, "/"), "/"]) | some allowed in _settings.allowed_registries]
