package policycheck.packs.terraform

# METADATA
# title: EKS clusters encrypt Secrets with your key
# description: >-
#   With a KMS key of your own, every use is logged, and you can withdraw it. Clusters older than 1.28
#   otherwise have only disk encryption.
# related_resources:
# - https://docs.aws.amazon.com/eks/latest/userguide/envelope-encryption.html
# custom:
#   id: terraform.cluster-secrets
#   severity: low
#   since: "0.2"
#   remediation: Add an `encryption_config` block with `resources = ["secrets"]`.
warn contains finding if some finding in _breaches["cluster-secrets"]

_expectations["cluster-secrets"] := [
	{"types": ["aws_eks_cluster"], "at": "encryption_config", "needs": true},
]
