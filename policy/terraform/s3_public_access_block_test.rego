package policycheck.packs.terraform_test

_half_blocked := {"block_public_acls": true, "ignore_public_acls": true}

test_a_partial_block_fails if {
	found := _report(_plan([_new("aws_s3_bucket_public_access_block.a", object.union(_half_blocked, {"block_public_policy": false}))]))
	found == {"deny: aws_s3_bucket_public_access_block.a: expected every setting to be true, found false for block_public_policy, restrict_public_buckets"}
}

test_a_full_block_passes if {
	values := object.union(_half_blocked, {"block_public_policy": true, "restrict_public_buckets": true})
	_report(_plan([_new("aws_s3_account_public_access_block.a", values)])) == set()
}

test_an_unknown_block_setting_warns if {
	address := "aws_s3_bucket_public_access_block.a"
	resource := _partly_known(address, object.union(_half_blocked, {"block_public_policy": true}), {"restrict_public_buckets": true})
	_report(_plan([resource])) == {_in_doubt(address, "restrict_public_buckets", "s3-public-access-block")}
}
