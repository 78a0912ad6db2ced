package policycheck.packs.terraform

# METADATA
# title: Registries do not let a tag move
# description: >-
#   Whoever can push can replace the image behind a tag that is already deployed, and the old one cannot
#   be had back by name.
# related_resources:
# - https://docs.aws.amazon.com/AmazonECR/latest/userguide/image-tag-mutability.html
# custom:
#   id: terraform.mutable-tags
#   severity: medium
#   since: "0.2"
#   remediation: Make the repository's tags immutable.
warn contains finding if some finding in _breaches["mutable-tags"]

_expectations["mutable-tags"] := [
	{
		"types": ["aws_ecr_repository", "aws_ecr_repository_creation_template"],
		"at": "image_tag_mutability",
		"refuses": ["MUTABLE"],
		"expects": "IMMUTABLE",
		"default": "MUTABLE",
	},
	{
		"types": ["google_artifact_registry_repository"],
		"at": "docker_config.0.immutable_tags",
		"wants": [true],
		"default": false,
		"only": {"format": ["DOCKER"], "mode": [null, "STANDARD_REPOSITORY"]},
	},
]
