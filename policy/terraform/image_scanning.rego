package policycheck.packs.terraform

# METADATA
# title: Registries scan what is pushed
# description: >-
#   Without a scan, an image with a known flaw is deployed and nobody is told. ECR's basic scan is free,
#   but runs only when asked.
# related_resources:
# - https://docs.aws.amazon.com/AmazonECR/latest/userguide/image-scanning.html
# custom:
#   id: terraform.image-scanning
#   severity: low
#   since: "0.2"
#   remediation: >-
#     Set `scan_on_push = true`, or leave it out and add an `aws_ecr_registry_scanning_configuration` in
#     the same configuration. If something else scans the images, waive the rule.
warn contains finding if some finding in _breaches["image-scanning"]

_expectations["image-scanning"] := [
	{
		"types": ["aws_ecr_repository"],
		"at": "image_scanning_configuration.0.scan_on_push",
		"wants": [true],
		"default": false,
		"or_default": {"aws_ecr_registry_scanning_configuration": {}},
	},
]
