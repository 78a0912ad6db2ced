package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: S3 buckets keep versions
# description: >-
#   Without versioning, an object that is overwritten or deleted, by mistake or by an attacker, is gone.
#   A bucket whose website redirects every request serves no objects, and is exempt.
# related_resources:
# - https://docs.aws.amazon.com/AmazonS3/latest/userguide/Versioning.html
# custom:
#   id: terraform.s3-versioning
#   severity: medium
#   since: "0.1"
#   remediation: Add an `aws_s3_bucket_versioning` resource with `status = "Enabled"`.
deny contains finding if some finding in _unversioned

_versioning_status := ["versioning_configuration", 0, "status"]

_unversioned contains terraform.finding(resource, _versioning_status, msg) if {
	some resource in terraform.resources_of("aws_s3_bucket_versioning")
	status := terraform.value(resource, _versioning_status)
	status != "Enabled"
	msg := sprintf("expected versioning to be Enabled, found %s", [status])
}

_unknown contains _in_doubt(resource, _versioning_status, "s3-versioning") if {
	some resource in terraform.resources_of("aws_s3_bucket_versioning")
	terraform.is_unknown(resource, _versioning_status)
}

_unversioned contains terraform.finding(bucket, ["versioning"], "expected versioning to be enabled, found it off") if {
	some bucket in terraform.resources_of("aws_s3_bucket")
	_lacks_versioning(bucket)
	not _may_gain_versioning(bucket)
}

_unknown contains _in_doubt(bucket, ["versioning"], "s3-versioning") if {
	some bucket in terraform.resources_of("aws_s3_bucket")
	_lacks_versioning(bucket)
	_may_gain_versioning(bucket)
}

_lacks_versioning(bucket) if {
	not bucket.values.versioning[0].enabled == true
	not _has_attachment(bucket, "aws_s3_bucket_versioning")
	not _only_redirects(bucket)
	not _locks_objects(bucket)
}

# S3 turns versioning on for a bucket that is made with Object Lock.
_locks_objects(bucket) if bucket.values.object_lock_enabled == true

_locks_objects(bucket) if bucket.values.object_lock_configuration[0].object_lock_enabled == "Enabled"

_only_redirects(bucket) if {
	target := bucket.values.website[0].redirect_all_requests_to
	not target in {null, ""}
}

_only_redirects(bucket) if {
	some name in [bucket.address, object.get(bucket.values, "bucket", bucket.address)]
	name != null
	[bucket.plan, name] in _redirecting_buckets
}

_redirecting_buckets contains [site.plan, _target(site, "aws_s3_bucket", "bucket")] if {
	some site in terraform.resources_of("aws_s3_bucket_website_configuration")
	site.values.redirect_all_requests_to[0]
}

_may_gain_versioning(bucket) if _is_pending(bucket, "versioning")

_may_gain_versioning(bucket) if bucket.unknown.versioning[0].enabled == true

_may_gain_versioning(bucket) if _may_have_attachment(bucket, "aws_s3_bucket_versioning")
