package policycheck.packs.dockerfile

import data.policycheck.dockerfile
import data.policycheck.private

# METADATA
# title: The image has a health check
# description: >-
#   Without one, Docker cannot tell a hung container from a working one. Kubernetes ignores it. This
#   rule is quiet until `hardening` is set.
# related_resources:
# - https://docs.docker.com/reference/dockerfile/#healthcheck
# custom:
#   id: dockerfile.healthcheck
#   severity: low
#   since: "0.2"
#   remediation: Add a `HEALTHCHECK`, or `HEALTHCHECK NONE` to say that the image needs none.
warn contains dockerfile.finding(final, msg) if {
	some stages in _images
	_settings.hardening
	not "healthcheck" in {instruction.command | some instruction in _instructions_of(stages)}
	final := private.last(stages)
	msg := sprintf("FROM %s: expected a HEALTHCHECK in the final stage, found none", [final.base])
}
