package policycheck.packs.terraform

# METADATA
# title: Kubernetes API servers are not open to the internet
# description: >-
#   Anyone can try stolen credentials, or a flaw in the API server, against a public endpoint. EKS, AKS
#   and GKE all make one by default.
# related_resources:
# - https://docs.aws.amazon.com/eks/latest/userguide/cluster-endpoint.html
# custom:
#   id: terraform.cluster-endpoint
#   severity: high
#   since: "0.2"
#   remediation: Make the endpoint private, or list the networks that may reach it.
warn contains finding if some finding in _breaches["cluster-endpoint"]

_expectations["cluster-endpoint"] := [
	{
		"types": ["aws_eks_cluster"],
		"at": "vpc_config.0.public_access_cidrs",
		"refuses_pattern": `/[01]$`,
		"expects": "narrow networks",
		"default": ["0.0.0.0/0"],
		"unless": {"vpc_config.0.endpoint_public_access": [false]},
	},
	{
		"types": ["azurerm_kubernetes_cluster"],
		"at": "api_server_access_profile.0.authorized_ip_ranges",
		"refuses_pattern": `/[01]$`,
		"expects": "narrow networks",
		"default": ["0.0.0.0/0"],
		"unless": {"api_server_authorized_ip_ranges": "set", "private_cluster_enabled": [true]},
	},
	{
		"types": ["azurerm_kubernetes_cluster"],
		"at": "api_server_authorized_ip_ranges",
		"refuses_pattern": `/[01]$`,
		"expects": "narrow networks",
		"unless": {"api_server_access_profile.0.authorized_ip_ranges": "set"},
	},
	{
		"types": ["google_container_cluster"],
		"at": "master_authorized_networks_config",
		"needs": true,
		"unless": {
			"control_plane_endpoints_config.0.ip_endpoints_config.0.enabled": [false],
			"private_cluster_config.0.enable_private_endpoint": [true],
		},
	},
	{
		"types": ["google_container_cluster"],
		"at": "master_authorized_networks_config.0.cidr_blocks.*.cidr_block",
		"refuses_pattern": `/[01]$`,
		"expects": "a narrow network",
		"unless": {"private_cluster_config.0.enable_private_endpoint": [true]},
	},
]
