package policycheck.packs.terraform

import data.policycheck.terraform

# Since AWS provider 4, each setting of a bucket is a resource of its own. This file joins them to their buckets.

_buckets[resource.plan][resource.address] if some resource in terraform.resources_of("aws_s3_bucket")

_bucket_settings := [{"resource": resource, "target": _bucket_target(resource)} |
	some type in _types
	type in {"aws_s3_bucket_versioning", "aws_s3_bucket_server_side_encryption_configuration"}
	some resource in terraform.resources_of(type)
]

_bucket_targets[setting.resource.plan][setting.resource.type] contains setting.target if some setting in _bucket_settings

# The bucket's name; or its address, if the name is unknown until apply; or null, if the plan does not say.
_bucket_target(setting) := name if {
	name := terraform.value(setting, ["bucket"])
} else := address if {
	addresses := [found | some found in _referenced_addresses(setting); _buckets[setting.plan][found]]
	[address] = addresses
} else := null

_referenced_addresses(setting) := {concat("", [prefix, reference, index]) |
	some reference in references
	some index in indexes
} if {
	block := _block(setting)
	direct := {reference | some reference in block.expressions.bucket.references}
	references := direct | {reference |
		strings.any_prefix_match(direct, "each.value")
		some reference in block.for_each_expression.references
	}
	prefix := trim_prefix(concat("", [setting.module, "."]), ".")
	indexes := {""} | {trim_prefix(setting.address, concat("", [prefix, setting.type, ".", setting.name])) |
		strings.any_prefix_match(direct, ["count.index", "each."])
	}
}

_has_setting(bucket, type) if bucket.address in _bucket_targets[bucket.plan][type]

_has_setting(bucket, type) if terraform.value(bucket, ["bucket"]) in _bucket_targets[bucket.plan][type]

# A setting that reaches its bucket through a local or a variable may belong to any new bucket.
_may_have_setting(bucket, type) if {
	null in _bucket_targets[bucket.plan][type]
	"create" in bucket.actions
}
