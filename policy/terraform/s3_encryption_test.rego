package policycheck.packs.terraform_test

test_a_bucket_without_encryption_warns if {
	_about("encryption", _plan([_new("aws_s3_bucket.a", {})])) == {"warn: aws_s3_bucket.a: expected a server-side encryption configuration, found none"}
}

test_inline_and_separate_encryption_pass if {
	_about("encryption", _plan([
		_new("aws_s3_bucket.a", {"server_side_encryption_configuration": [{"rule": [{}]}]}),
		_new("aws_s3_bucket.b", {"bucket": "b"}),
		_new("aws_s3_bucket_server_side_encryption_configuration.b", {"bucket": "b"}),
	])) == set()
}

test_unknown_bucket_encryption_says_so if {
	every changes in [
		[_partly_known("aws_s3_bucket.a", {}, {"server_side_encryption_configuration": true})],
		[_new("aws_s3_bucket.a", {}), _partly_known("aws_s3_bucket_server_side_encryption_configuration.a", {}, {"bucket": true})],
	] {
		_about("encryption", _plan(changes)) == {_in_doubt("aws_s3_bucket.a", "server_side_encryption_configuration", "s3-encryption")}
	}
}

test_bucket_encryption_waits_for_hardening_after_the_first_release if {
	plan := _plan([_new("aws_s3_bucket.a", {})])
	_judged("customer-keys", {"aws_s3_bucket.a": {}}) == set()
	_report(plan) - _report_of("customer-keys", plan) == {"warn: aws_s3_bucket.a: expected a server-side encryption configuration, found none"}
	_report(plan) == _report_of("customer-keys", plan) with data.policycheck.settings as _hardening
}
