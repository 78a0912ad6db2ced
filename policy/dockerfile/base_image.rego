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
deny contains finding if some finding in _unversioned

_unversioned contains dockerfile.finding(stage, msg) if {
	some stage in _stages_from_images
	image := dockerfile.image(stage.base)
	image.digest == ""
	found := {"": "no tag", "latest": `"latest"`}[image.tag]
	msg := sprintf("FROM %s: expected a version tag or a digest, found %s", [stage.base, found])
}

# With no tag, the name may be a stage or a build context.
_unversioned contains dockerfile.finding(instruction, msg) if {
	some instruction in dockerfile.instructions
	some flag in instruction.flags
	startswith(flag, "--from=")
	endswith(flag, ":latest")
	msg := sprintf(`COPY %s: expected a version tag or a digest, found "latest"`, [flag])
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
deny contains dockerfile.finding(stage, sprintf("FROM %s: expected a digest, found none", [stage.base])) if {
	some stage in _stages_from_images
	_settings.require_digests
	dockerfile.image(stage.base).digest == ""
}

_stages_from_images := [stage |
	some stage in dockerfile.stages
	stage.parent == null
	stage.base != "scratch"
	not _is_chosen_at_build(stage.base)
]

# An argument with no value here may complete a stage's name, or bring its own tag or digest.
_is_chosen_at_build(base) if {
	contains(private.last(split(base, "/")), "$")
	not endswith(base, ":latest")
}
