package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Images name a version
# description: >-
#   With no tag, or with `latest`, each node may pull a different image, and a rollback does not bring
#   the old one back.
# related_resources:
# - https://kubernetes.io/docs/concepts/containers/images/#image-names
# custom:
#   id: kubernetes.image-tag
#   severity: medium
#   since: "0.1"
#   remediation: >-
#     Give the image a version tag or a digest. If Kustomize or another tool sets the tag, check that
#     tool's output.
deny contains kubernetes.finding(container, ["image"], msg) if {
	some container in kubernetes.containers
	reference := container.value.image

	# Most images have a version, and stop here before they are parsed.
	not _ends_in_version(reference)
	image := kubernetes.image(reference)
	image.digest == ""
	image.tag in {"", "latest"}
	not _is_image_placeholder(reference, image)
	not _is_bare_name(reference)
	msg := sprintf("expected an image with a version tag or a digest, found %q", [reference])
}

_ends_in_version(reference) if {
	[_, tag] = split(reference, ":")
	not contains(tag, "/")
	not contains(tag, "@")
	not tag in {"", "latest"}
}

_is_image_placeholder(reference, image) if {
	image.tag == ""
	_is_placeholder(reference)
}

# Istio fills in "auto", OpenShift a blank, and no real repository has capitals.
_is_image_placeholder(reference, _) if trim_space(reference) in {"", "auto"}

_is_image_placeholder(reference, image) if {
	image.tag == ""
	lower(reference) != reference
}

# METADATA
# title: Images are pinned by digest
# description: >-
#   A tag can be moved to another image, and a digest cannot. This rule is quiet until `require_digests`
#   is set.
# related_resources:
# - https://kubernetes.io/docs/concepts/containers/images/#image-names
# custom:
#   id: kubernetes.image-digest
#   severity: medium
#   since: "0.1"
#   remediation: Add the digest, as in `app:1.4@sha256:...`.
deny contains kubernetes.finding(container, ["image"], msg) if {
	some container in kubernetes.containers
	_settings.require_digests
	kubernetes.image(container.value.image).digest == ""
	msg := sprintf("expected an image with a digest, found %q", [container.value.image])
}
