package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Images name a version
# description: With no tag, or with `latest`, each node may pull a different image, and a rollback does not bring the old one back.
# related_resources:
# - https://kubernetes.io/docs/concepts/containers/images/#image-names
# custom:
#   id: kubernetes.image-tag
#   severity: medium
#   remediation: Give the image a version tag or a digest.
deny contains kubernetes.finding(container, ["image"], msg) if {
	some container in kubernetes.containers
	image := kubernetes.image(container.value.image)
	image.digest == ""
	image.tag == "latest"
	msg := sprintf("expected an image with a version tag or a digest, found %q", [container.value.image])
}
