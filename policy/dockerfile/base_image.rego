package policycheck.packs.dockerfile

import data.policycheck.dockerfile

# METADATA
# title: Base images name a version
# description: With no tag, or with `latest`, the same Dockerfile builds on a different base from one day to the next.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#pin-base-image-versions
# custom:
#   id: dockerfile.base-image-tag
#   severity: medium
#   remediation: Give the image a version tag or a digest, in the `FROM` line or in the `ARG` that it uses.
deny contains dockerfile.finding(stage, msg) if {
	some stage in dockerfile.stages
	stage.parent == null
	stage.base != "scratch"
	image := dockerfile.image(stage.base)
	image.digest == ""
	image.tag in {"", "latest"}

	# A build argument with no default, at the end of the name, may bring its own tag.
	not regex.match(`\$(\w+|\{[^}]*\})$`, stage.base)
	msg := sprintf("FROM %s: expected a version tag or a digest, found %s", [stage.base, _tag_found[image.tag]])
}

_tag_found := {"": "no tag", "latest": `"latest"`}
