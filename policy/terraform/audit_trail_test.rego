package policycheck.packs.terraform_test

test_audit_trail_warns if {
	_judged("audit-trail", {"aws_cloudtrail.a": {"is_multi_region_trail": true, "enable_log_file_validation": false}}) == {
		`warn: aws_cloudtrail.a: expected enable_log_file_validation to be true, found false`,
	}
}

test_the_remedy_for_audit_trail_passes if {
	_judged("audit-trail", {"aws_cloudtrail.a": {"is_multi_region_trail": true, "enable_log_file_validation": true}}) == set()
}
