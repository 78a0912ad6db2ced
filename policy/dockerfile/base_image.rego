package policycheck.packs.dockerfile

import data.policycheck.dockerfile
import data.policycheck.private

# METADATA
# title: Base images name a version
# description: >-
#   With no tag, or with `latest`, the same Dockerfile builds on a different base from one day to the
#   next.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#pin-base-image-versions
# custom:
#   id: dockerfile.base-image-tag
#   severity: medium
#   since: "0.1"
#   remediation: >-
#     Give the image a version tag or a digest, in the `FROM` line or in the `ARG` that it uses.
deny contains dockerfile.finding(pulled.subject, msg) if {
	some pulled in _known_images

	# A bare name after `from=` may be a build context that is given on the command line.
	not pulled.may_be_context == true
	image := dockerfile.image(pulled.reference)
	image.digest == ""
	found := {"": "no tag", "latest": `"latest"`}[image.tag]
	msg := sprintf("%s: expected a version tag or a digest, found %s", [pulled.label, found])
}

# METADATA
# title: Base images are pinned by digest
# description: >-
#   A tag can be moved to another image, and a digest cannot. This rule is quiet until `require_digests`
#   is set.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#pin-base-image-versions
# custom:
#   id: dockerfile.base-image-digest
#   severity: medium
#   since: "0.1"
#   remediation: Add the digest, as in `FROM node:22@sha256:...`.
deny contains dockerfile.finding(pulled.subject, sprintf("%s: expected a digest, found none", [pulled.label])) if {
	some pulled in _known_images
	_settings.require_digests
	not pulled.may_be_context == true
	dockerfile.image(pulled.reference).digest == ""
}

# METADATA
# title: Images come from allowed registries
# description: >-
#   An image from elsewhere has not been through your builds and scans, and can change or vanish. This
#   rule is quiet until `allowed_registries` is set.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#choose-the-right-base-image
# custom:
#   id: dockerfile.image-registry
#   severity: high
#   since: "0.2"
#   remediation: >-
#     Copy the image to an allowed registry and use it from there. If an `ARG` names the registry, give it
#     a default.
deny contains dockerfile.finding(pulled.subject, msg) if {
	some pulled in _pulled
	count(_settings.allowed_registries) > 0
	not _is_allowed(pulled.reference)
	msg := sprintf("%s: expected an image from %s, found another", [pulled.label, concat(" or ", _settings.allowed_registries)])
}

# A name that starts with an unknown variable may be from anywhere.
_is_allowed(reference) if {
	not startswith(reference, "$")
	private.is_from_registry(reference, _settings.allowed_registries)
}

_known_images := [pulled | some pulled in _pulled; not _is_chosen_at_build(pulled.reference)]

# An argument with no value here may complete a stage's name, or bring its own tag or digest.
_is_chosen_at_build(base) if {
	contains(private.last(split(base, "/")), "$")
	not endswith(base, ":latest")
}
