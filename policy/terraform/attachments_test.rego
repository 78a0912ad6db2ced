package policycheck.packs.terraform_test

_versioning(address) := _partly_known(address, _enabled, {"bucket": true})

_referring(references) := {"aws_s3_bucket_versioning.a": {"bucket": {"references": references}}}

_pair := [_new("aws_s3_bucket.a[0]", {}), _new("aws_s3_bucket.a[1]", {})]

test_a_setting_joins_by_name if {
	_about("versioning", _plan([
		_new("aws_s3_bucket.a", {"bucket": "a"}),
		_new("aws_s3_bucket.b", {"bucket": "b"}),
		_new("aws_s3_bucket_versioning.x", object.union(_enabled, {"bucket": "a"})),
	])) == {_unversioned("aws_s3_bucket.b")}
}

test_a_setting_joins_the_instance_that_it_names if {
	changes := array.concat(_pair, [_versioning("aws_s3_bucket_versioning.a[0]")])
	plan := _configured(changes, _referring(["aws_s3_bucket.a[1].id", "aws_s3_bucket.a[1]", "aws_s3_bucket.a"]))
	_about("versioning", plan) == {_unversioned("aws_s3_bucket.a[0]")}
}

test_a_setting_joins_by_count_index if {
	changes := array.concat(_pair, [_versioning("aws_s3_bucket_versioning.a[0]")])
	_about("versioning", _configured(changes, _referring(["aws_s3_bucket.a", "count.index"]))) == {_unversioned("aws_s3_bucket.a[1]")}
}

test_a_setting_joins_by_for_each_within_its_module_instance if {
	block := {
		"address": "aws_s3_bucket_versioning.a",
		"expressions": {"bucket": {"references": ["each.value.id", "each.value"]}},
		"for_each_expression": {"references": ["aws_s3_bucket.a"]},
	}
	plan := object.union(
		_plan([
			_in_module(`module.m["a.module.b"].module.n`, _new(`aws_s3_bucket.a["x"]`, {})),
			_in_module(`module.m["a.module.b"].module.n`, _versioning(`aws_s3_bucket_versioning.a["x"]`)),
			_in_module(`module.m["c"].module.n`, _new(`aws_s3_bucket.a["x"]`, {})),
		]),
		{"configuration": {"root_module": {"module_calls": {"m": {"module": {"module_calls": {"n": {"module": {"resources": [block]}}}}}}}}},
	)
	_about("versioning", plan) == {_unversioned(`module.m["c"].module.n.aws_s3_bucket.a["x"]`)}
}

test_a_setting_behind_a_local_leaves_new_buckets_in_doubt if {
	changes := [_new("aws_s3_bucket.new", {}), _unchanged("aws_s3_bucket.old", {}), _versioning("aws_s3_bucket_versioning.a")]
	_about("versioning", _configured(changes, _referring(["local.bucket"]))) == {
		_in_doubt("aws_s3_bucket.new", "versioning", "s3-versioning"),
		_unversioned("aws_s3_bucket.old"),
	}
}

test_a_setting_does_not_reach_into_another_plan if {
	bucket := _new("aws_s3_bucket.a", {})
	covered := _configured([bucket, _versioning("aws_s3_bucket_versioning.a")], _referring(["aws_s3_bucket.a"]))
	found := _findings([{"path": "a", "contents": covered}, {"path": "b", "contents": _plan([bucket])}])
	[finding.path[0] | some finding in found.deny] == [1]
}
