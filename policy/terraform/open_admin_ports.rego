package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Control planes and dashboards are not open to the internet
# description: >-
#   These ports are for operators, and several ask for no password by default. They are those of the
#   Kubernetes API and kubelet, Consul, Nomad, Vault, Puppet, Salt, Prometheus, Kibana, RabbitMQ, Kafka
#   and ZooKeeper.
# related_resources:
# - https://docs.aws.amazon.com/vpc/latest/userguide/security-group-rules.html
# custom:
#   id: terraform.open-admin-ports
#   severity: high
#   since: "0.2"
#   remediation: Narrow the source to the networks that need it. If the service is meant to be public, waive the finding.
warn contains terraform.finding(resource, rule.path, msg) if {
	some type in _types
	_firewall_forms[type]
	some resource in terraform.resources_of(type)
	some rule in _ingress_rules(resource)
	world := _world_sources(rule)
	count(world) > 0
	ports := private.exposed(rule.protocol, rule.ranges, _admin_ports)

	# open-ports already fails such a rule.
	not private.exposed(rule.protocol, rule.ranges, _settings.sensitive_ports)
	msg := sprintf("expected ports for operators to be closed to the internet, found %s open to %s", [ports, concat(", ", world)])
}

_unknown contains _in_doubt(resource, rule.unknown_sources[0], "open-admin-ports") if {
	_is_on("open-admin-ports")
	some type in _types
	_firewall_forms[type]
	some resource in terraform.resources_of(type)
	some rule in _ingress_rules(resource)
	rule.unknown_sources[0]
	_world_sources(rule) == []
	private.exposed(rule.protocol, rule.ranges, _admin_ports)
	not _doubt(rule)
}

_admin_ports := [2181, 4505, 4506, 4646, 5601, 6443, 8140, 8200, 8300, 8500, 9090, 9092, 9093, 9100, 10255, 15672]
