package policycheck.packs.dockerfile

import data.policycheck.dockerfile
import data.policycheck.private

_declared := {
	"allowed_registries": {"type": "a list of strings", "default": []},
	"hardening": {"type": "true or false", "default": false},
	"non_root_images": {
		"type": "a list of strings",
		# AWS Lambda runs an image as a user of its own.
		"default": ["nonroot", "rootless", "unprivileged", "-chiseled", "bitnami/", "public.ecr.aws/lambda/", "amazon/aws-lambda-"],
	},
	"require_digests": {"type": "true or false", "default": false},
}

_settings := private.settings("dockerfile", _declared)

# METADATA
# title: The pack's settings are valid
# description: >-
#   A misspelt or mistyped setting is not applied, so a rule that you rely on may not be running.
# custom:
#   id: dockerfile.settings
#   severity: high
#   since: "0.1"
#   remediation: Correct the name or the value under `policycheck.settings.dockerfile` in your data.
deny contains {"msg": problem, "path": path} if {
	path := dockerfile.stages[0].path
	some problem in private.settings_problems("dockerfile", _declared)
}
