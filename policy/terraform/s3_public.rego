package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: S3 buckets are not granted to everyone
# description: >-
#   A public ACL, or a policy that allows every principal, opens the bucket to anyone who guesses its
#   name.
# related_resources:
# - https://docs.aws.amazon.com/AmazonS3/latest/userguide/access-control-block-public-access.html
# custom:
#   id: terraform.s3-public
#   severity: critical
#   since: "0.1"
#   remediation: Remove the grant. Serve public content through CloudFront with origin access control.
deny contains finding if some finding in _public_buckets

_public_buckets contains terraform.finding(resource, ["acl"], msg) if {
	some type in _types
	type in {"aws_s3_bucket", "aws_s3_bucket_acl"}
	some resource in terraform.resources_of(type)
	resource.values.acl in _public_acls
	not _is_carried_over(resource, "acl")
	msg := sprintf("expected a private ACL, found %s", [resource.values.acl])
}

_public_buckets contains terraform.finding(resource, path, msg) if {
	some type in _types
	type in {"aws_s3_bucket", "aws_s3_bucket_acl"}
	some resource in terraform.resources_of(type)
	some path in _grantee_paths(resource)
	not _repeats_grants(resource, path[0])
	group := trim_prefix(terraform.value(resource, path), "http://acs.amazonaws.com/groups/global/")
	group in {"AllUsers", "AuthenticatedUsers"}
	msg := sprintf("expected grants to named accounts, found one to %s", [group])
}

# The configuration omits dynamic blocks, so grants count as repeated only if something else accounts for them.
_repeats_grants(resource, attribute) if {
	_is_carried_over(resource, attribute)
	_has_other_acl(resource)
}

_has_other_acl(resource) if _is_written(resource, ["acl"])

_has_other_acl(resource) if resource.values.acl in _public_acls

_has_other_acl(bucket) if {
	bucket.type == "aws_s3_bucket"
	[bucket.plan, bucket.values.bucket] in _buckets_with_separate_acl
}

_buckets_with_separate_acl contains [resource.plan, values.bucket] if {
	some resource in terraform.changes
	resource.type == "aws_s3_bucket_acl"
	some values in [resource.before, resource.values]
}

_grantee_paths(resource) := [["access_control_policy", 0, "grant", i, "grantee", 0, "uri"] |
	some i, _ in resource.values.access_control_policy[0].grant
] if {
	resource.type == "aws_s3_bucket_acl"
} else := [["grant", i, "uri"] | some i, _ in resource.values.grant]

_public_buckets contains terraform.finding(resource, ["policy"], msg) if {
	some type in _types
	type in {"aws_s3_bucket", "aws_s3_bucket_policy"}
	some resource in terraform.resources_of(type)
	some statement in _allow_statements(resource, ["policy"])
	_is_public(statement)
	not _is_carried_over(resource, "policy")
	msg := _public_message(statement)
}

_unknown contains _in_doubt(resource, [attribute], "s3-public") if {
	some type in _types
	some attribute in _bucket_grants[type]
	some resource in terraform.resources_of(type)
	_is_pending(resource, attribute)
	not _settles(resource, [attribute], "principals")
}

_public_acls := {"authenticated-read", "public-read", "public-read-write"}

_bucket_grants := {
	"aws_s3_bucket": ["acl", "policy"],
	"aws_s3_bucket_acl": ["acl"],
	"aws_s3_bucket_policy": ["policy"],
}
