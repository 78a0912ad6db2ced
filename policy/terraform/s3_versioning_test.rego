package policycheck.packs.terraform_test

_enabled := {"versioning_configuration": [{"status": "Enabled"}]}

_unversioned(address) := sprintf("deny: %s: expected versioning to be enabled, found it off", [address])

test_a_bucket_without_versioning_fails if {
	every values in [{}, {"versioning": []}, {"versioning": [{"enabled": false}]}] {
		_about("versioning", _plan([_new("aws_s3_bucket.a", values)])) == {_unversioned("aws_s3_bucket.a")}
	}
}

test_inline_versioning_passes if {
	_about("versioning", _plan([_new("aws_s3_bucket.a", {"versioning": [{"enabled": true}]})])) == set()
}

test_suspended_versioning_fails_once if {
	_about("versioning", _plan([
		_unchanged("aws_s3_bucket.a", {"bucket": "a", "versioning": [{"enabled": true}]}),
		_new("aws_s3_bucket_versioning.a", {"bucket": "a", "versioning_configuration": [{"status": "Suspended"}]}),
	])) == {"deny: aws_s3_bucket_versioning.a: expected versioning to be Enabled, found Suspended"}
}

test_unknown_versioning_warns if {
	_about("versioning", _plan([
		_partly_known("aws_s3_bucket.a", {"versioning": [{}]}, {"versioning": [{"enabled": true}]}),
		_partly_known("aws_s3_bucket.b", {}, {"versioning": true}),
		_partly_known("aws_s3_bucket_versioning.c", {"bucket": "c"}, {"versioning_configuration": true}),
	])) == {
		_in_doubt("aws_s3_bucket.a", "versioning", "s3-versioning"),
		_in_doubt("aws_s3_bucket.b", "versioning", "s3-versioning"),
		_in_doubt("aws_s3_bucket_versioning.c", "versioning_configuration.0.status", "s3-versioning"),
	}
}

test_versioning_that_the_provider_computes_is_off if {
	plan := _configured([_partly_known("aws_s3_bucket.a", {}, {"versioning": true})], {"aws_s3_bucket.a": {}})
	_about("versioning", plan) == {_unversioned("aws_s3_bucket.a")}
}

test_a_bucket_that_only_redirects_needs_no_versions if {
	resources := {
		"aws_s3_bucket.inline": {"website": [{"redirect_all_requests_to": "example.com"}]},
		"aws_s3_bucket.apart": {"bucket": "old"},
		"aws_s3_bucket_website_configuration.apart": {"bucket": "old", "redirect_all_requests_to": [{"host_name": "example.com"}]},
		"aws_s3_bucket.site": {"bucket": "site", "website": [{"redirect_all_requests_to": ""}]},
		"aws_s3_bucket_website_configuration.site": {"bucket": "site", "redirect_all_requests_to": []},
	}
	_about("versioning", _plan([_new(address, values) | some address, values in resources])) == {"deny: aws_s3_bucket.site: expected versioning to be enabled, found it off"}
}

test_object_lock_brings_versioning if {
	every values in [{"object_lock_enabled": true}, {"object_lock_configuration": [{"object_lock_enabled": "Enabled"}]}] {
		_about("versioning", _plan([_new("aws_s3_bucket.a", values)])) == set()
	}
}
