package policycheck.packs.terraform

import data.policycheck.terraform

# Providers make many settings resources of their own, such as a bucket's versioning. This file joins them to their owners.

# For each type: its owner's type, the attribute that names the owner, and the owner's attribute that it holds.
_attachment_forms := {
	"aws_apigatewayv2_route": ["aws_apigatewayv2_api", "api_id", "id"],
	"aws_redshift_logging": ["aws_redshift_cluster", "cluster_identifier", "cluster_identifier"],
	"aws_s3_bucket_acl": ["aws_s3_bucket", "bucket", "bucket"],
	"aws_s3_bucket_public_access_block": ["aws_s3_bucket", "bucket", "bucket"],
	"aws_s3_bucket_server_side_encryption_configuration": ["aws_s3_bucket", "bucket", "bucket"],
	"aws_s3_bucket_versioning": ["aws_s3_bucket", "bucket", "bucket"],
	"aws_s3_bucket_website_configuration": ["aws_s3_bucket", "bucket", "bucket"],
	"aws_security_group_rule": ["aws_security_group", "security_group_id", "id"],
	"aws_vpc_security_group_egress_rule": ["aws_security_group", "security_group_id", "id"],
	"aws_vpc_security_group_ingress_rule": ["aws_security_group", "security_group_id", "id"],
	"azurerm_kubernetes_cluster_node_pool": ["azurerm_kubernetes_cluster", "kubernetes_cluster_id", "id"],
	"azurerm_monitor_diagnostic_setting": ["azurerm_kubernetes_cluster", "target_resource_id", "id"],
	"azurerm_mssql_server_extended_auditing_policy": ["azurerm_mssql_server", "server_id", "id"],
	"azurerm_storage_account_network_rules": ["azurerm_storage_account", "storage_account_id", "id"],
}

_addresses[resource.plan][resource.address] := resource.type if {
	some type in _types
	_attachment_forms[type]
	some resource in _owners[_attachment_forms[type][0]]
}

_owners[owner] := terraform.resources_of(owner) if some [owner, _, _] in _attachment_forms

_attachment_targets[attachment.plan][type] contains _target(attachment, owner, attribute) if {
	some type in _types
	[owner, attribute, _] := _attachment_forms[type]
	some attachment in terraform.resources_of(type)
}

# The owner's name or id; or its address, if that is unknown until apply; or null, if the plan does not say.
_target(attachment, owner, attribute) := name if {
	name := terraform.value(attachment, [attribute])
} else := address if {
	addresses := [found |
		some found in _referenced_addresses(attachment, _block(attachment).expressions[attribute].references)
		_addresses[attachment.plan][found] == owner
	]
	[address] = addresses
} else := null

# The addresses that an expression's references may stand for, in one instance of a resource.
_referenced_addresses(resource, written) := {concat("", [prefix, reference, index]) |
	some reference in references
	some index in indexes
} if {
	direct := {reference | some reference in written}
	references := direct | {reference |
		strings.any_prefix_match(direct, "each.value")
		some reference in _block(resource).for_each_expression.references
	}
	prefix := trim_prefix(concat("", [resource.module, "."]), ".")
	indexes := {""} | {trim_prefix(resource.address, concat("", [prefix, resource.type, ".", resource.name])) |
		strings.any_prefix_match(direct, ["count.index", "each."])
	}
}

_has_attachment(owner, type) if owner.address in _attachment_targets[owner.plan][type]

_has_attachment(owner, type) if {
	targets := _attachment_targets[owner.plan][type]
	terraform.value(owner, [_attachment_forms[type][2]]) in targets
}

# An attachment that reaches its owner through a local or a variable may belong to any new resource.
_may_have_attachment(owner, type) if {
	null in _attachment_targets[owner.plan][type]
	"create" in owner.actions
}
