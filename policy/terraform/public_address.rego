package policycheck.packs.terraform

# METADATA
# title: Machines get no public address
# description: >-
#   A machine with a public address is one firewall rule away from the internet. Most need only a load
#   balancer in front, and a NAT gateway behind. A subnet that is named as public, and a machine that is
#   named as a bastion, a VPN or a NAT, are reported only when `hardening` is set.
# related_resources:
# - https://docs.aws.amazon.com/vpc/latest/userguide/subnet-public-ip.html
# custom:
#   id: terraform.public-address
#   severity: medium
#   since: "0.2"
#   remediation: Remove the public address. If it is meant to be there, waive the finding.
warn contains finding if some finding in _breaches["public-address"]

_expectations["public-address"] := [
	{
		"types": ["aws_default_subnet", "aws_subnet"],
		"at": "map_public_ip_on_launch",
		"wants": [false],
		"intended": `public|(^|[^a-z])(pub|dmz)([^a-z]|$)`,
	},
	{"types": ["aws_ecs_service", "aws_ecs_task_set"], "at": "network_configuration.0.assign_public_ip", "wants": [false]},
	{
		"types": ["aws_instance", "aws_launch_configuration", "aws_spot_instance_request"],
		"at": "associate_public_ip_address",
		"wants": [false],
		"intended": _gateway_names,
	},
	{
		"types": ["aws_launch_template"],
		"at": "network_interfaces.*.associate_public_ip_address",
		"wants": [false],
		"intended": _gateway_names,
	},
	{"types": ["aws_spot_fleet_request"], "at": "launch_specification.*.associate_public_ip_address", "wants": [false]},
	{
		"types": ["azurerm_network_interface"],
		"at": "ip_configuration.*.public_ip_address_id",
		"forbids": true,
		"intended": _gateway_names,
	},
	{
		"types": _google_machines,
		"at": "network_interface.*.access_config",
		"forbids": true,
		"intended": _gateway_names,
	},
]

_gateway_names := `bastion|jump|vpn|wireguard|(^|[^a-z])nat([^a-z]|$)`
