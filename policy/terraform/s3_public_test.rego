package policycheck.packs.terraform_test

_everyone := "http://acs.amazonaws.com/groups/global/AllUsers"

_world_readable := _policy({"Principal": "*", "Action": "s3:GetObject"})

_bucket(values) := object.union(values, {"versioning": [{"enabled": true}], "server_side_encryption_configuration": [{}]})

test_public_acls_and_grants_fail if {
	_report(_plan([
		_new("aws_s3_bucket.a", _bucket({"acl": "public-read"})),
		_new("aws_s3_bucket.b", _bucket({"acl": "private", "grant": [{"uri": ""}, {"uri": _everyone}]})),
		_new("aws_s3_bucket_acl.c", {"acl": "authenticated-read"}),
		_new("aws_s3_bucket_acl.d", {"access_control_policy": [{"grant": [{"grantee": [{"uri": _everyone}]}]}]}),
	])) == {
		"deny: aws_s3_bucket.a: expected a private ACL, found public-read",
		"deny: aws_s3_bucket.b: expected grants to named accounts, found one to AllUsers",
		"deny: aws_s3_bucket_acl.c: expected a private ACL, found authenticated-read",
		"deny: aws_s3_bucket_acl.d: expected grants to named accounts, found one to AllUsers",
	}
}

test_a_public_bucket_policy_fails if {
	_report(_plan([_new("aws_s3_bucket_policy.a", {"policy": _world_readable})])) == {"deny: aws_s3_bucket_policy.a: expected named principals or a condition, found Action s3:GetObject allowed to everyone"}
}

test_private_buckets_pass if {
	_report(_plan([
		_new("aws_s3_bucket.a", _bucket({"acl": "log-delivery-write", "policy": ""})),
		_new("aws_s3_bucket_policy.a", {"policy": _policy({"Effect": "Deny", "Principal": "*"})}),
	])) == set()
}

test_the_plan_that_mends_a_policy_passes if {
	changes := [
		_unchanged("aws_s3_bucket.a", _bucket({"policy": _world_readable})),
		_new("aws_s3_bucket_policy.a", {"policy": _policy({"Principal": {"AWS": "111111111111"}})}),
	]
	_report(_configured(changes, {"aws_s3_bucket.a": {}})) == set()
	count(_report(_configured(changes, {"aws_s3_bucket.a": {"policy": {}}}))) == 1
}

test_an_unknown_bucket_policy_warns if {
	_report(_plan([_partly_known("aws_s3_bucket_policy.a", {}, {"policy": true})])) == {_in_doubt("aws_s3_bucket_policy.a", "policy", "s3-public")}
}

test_a_bucket_is_not_blamed_for_an_acl_set_elsewhere if {
	bucket := _unchanged("aws_s3_bucket.a", _bucket({"acl": "public-read", "grant": [{"uri": _everyone}]}))
	_report(_configured([bucket], {"aws_s3_bucket.a": {}})) == set()
}

test_a_public_grant_from_a_dynamic_block_fails_unless_a_separate_acl_made_it if {
	bucket := _unchanged("aws_s3_bucket.a", {"bucket": "a", "grant": [{"uri": "http://acs.amazonaws.com/groups/global/AllUsers"}]})
	count(_about("AllUsers", _configured([bucket], {"aws_s3_bucket.a": {}}))) == 1
	acl := _new("aws_s3_bucket_acl.a", {"bucket": "a", "acl": "private"})
	_about("AllUsers", _configured([bucket, acl], {"aws_s3_bucket.a": {}})) == set()
}
