package policycheck.packs.terraform

# METADATA
# title: Instance metadata is out of a workload's easy reach
# description: >-
#   The metadata service hands out the machine's credentials. Without session tokens, one forged request
#   is enough to get them; on GKE, any pod can. Left out on AWS, the choice falls to the image and the
#   account.
# related_resources:
# - https://docs.aws.amazon.com/AWSEC2/latest/UserGuide/configuring-instance-metadata-service.html
# custom:
#   id: terraform.instance-metadata
#   severity: high
#   since: "0.2"
#   remediation: >-
#     On AWS, set `http_tokens = "required"` in `metadata_options`. On GKE, add a
#     `workload_identity_config`, and set the mode to `GKE_METADATA`.
warn contains finding if some finding in _breaches["instance-metadata"]

_expectations["instance-metadata"] := [
	{
		"types": ["aws_ec2_instance_metadata_defaults"],
		"at": "http_tokens",
		"refuses": ["optional"],
		"expects": "\"required\"",
	},
	{
		"types": ["aws_imagebuilder_infrastructure_configuration"],
		"at": "instance_metadata_options.0.http_tokens",
		"wants": ["required"],
	},
	{
		"types": ["aws_instance", "aws_launch_configuration", "aws_launch_template", "aws_spot_instance_request"],
		"at": "metadata_options.0.http_tokens",
		"wants": ["required"],
		"default": null,
		"unless": {"launch_template": "set", "metadata_options.0.http_endpoint": ["disabled"]},
		"or_default": {"aws_ec2_instance_metadata_defaults": {"http_tokens": ["required"]}},
	},
	{
		"types": ["google_container_cluster", "google_container_node_pool"],
		"at": "node_config.0.metadata.disable-legacy-endpoints",
		"wants": [true],
	},
	# Without Workload Identity, every node pool shows its own metadata to its pods.
	{
		"types": ["google_container_cluster"],
		"at": "workload_identity_config",
		"needs": true,
		"unless": {"enable_autopilot": [true], "node_config.0.workload_metadata_config": "set"},
	},
	{
		"types": ["google_container_cluster", "google_container_node_pool"],
		"at": "node_config.0.workload_metadata_config.0.mode",
		"refuses": ["GCE_METADATA"],
		"expects": "GKE_METADATA",
	},
	{
		"types": ["google_container_cluster", "google_container_node_pool"],
		"at": "node_config.0.workload_metadata_config.0.node_metadata",
		"refuses": ["EXPOSE"],
		"expects": "GKE_METADATA_SERVER",
	},
]
