package policycheck.packs.terraform_test

test_s3_missing_access_block_warns if {
	_judged("s3-missing-access-block", {"aws_s3_bucket.a": {}}) == {
		`warn: aws_s3_bucket.a: expected an aws_s3_bucket_public_access_block, found none`,
	}
}

test_the_remedy_for_s3_missing_access_block_passes if {
	_judged("s3-missing-access-block", {
		"aws_s3_bucket.a": {},
		"aws_s3_account_public_access_block.a": {},
	}) == set()
}
