package policycheck.packs.compose

import data.policycheck.private

# METADATA
# title: Images name a version
# description: >-
#   With no tag, or with `latest`, each host may pull a different image, and there is no going back to
#   the old one.
# related_resources:
# - https://docs.docker.com/reference/compose-file/services/#image
# custom:
#   id: compose.image-tag
#   severity: medium
#   since: "0.2"
#   remediation: Give the image a version tag or a digest.
deny contains _finding(service, ["image"], msg) if {
	some service in _services
	is_string(service.value.image)
	not service.value.image in _built_images
	reference := _with_defaults(service.value.image)
	image := private.image(regex.replace(reference, `\$\{[^}]*\}`, "$$"))
	image.digest == ""
	_is_unversioned(image)
	msg := sprintf("expected an image with a version tag or a digest, found %q", [reference])
}

_is_unversioned(image) if image.tag == "latest"

# A variable with no default may bring its own tag.
_is_unversioned(image) if {
	image.tag == ""
	not contains(private.last(split(image.repository, "/")), "$")
}

# Beside `build`, `image` names what is built, not what is pulled.
_built_images := {service.value.image | some service in _services; service.value.build}
