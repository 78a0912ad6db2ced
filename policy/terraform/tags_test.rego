package policycheck.packs.terraform_test

_requiring_team(plan) := found if {
	found := _report(plan) with data.policycheck.settings as {"terraform": {"required_tags": ["team"]}}
}

test_no_tags_are_required_by_default if {
	_report(_plan([_new("aws_vpc.a", {"tags": null})])) == set()
}

test_missing_tags_fail if {
	every resource in [
		_new("aws_vpc.a", {"tags": null}),
		_new("aws_vpc.a", {"tags": {"team": ""}}),
		_new("aws_vpc.a", {"tags": {"Team": "shop"}}),
		_new("aws_autoscaling_group.a", {"tag": []}),
		_new("google_compute_instance.a", {"tags": ["team"], "labels": null}),
	] {
		_requiring_team(_plan([resource])) == {sprintf("deny: %s: expected a value for each required tag, found none for team", [resource.address])}
	}
}

test_present_tags_pass if {
	_requiring_team(_plan([
		_new("aws_vpc.defaults", {"tags": null, "tags_all": {"team": "shop"}}),
		_partly_known("aws_vpc.later", {"tags": {}}, {"tags": {"team": true}}),
		_new("aws_autoscaling_group.a", {"tag": [{"key": "team", "value": "shop"}]}),
		_partly_known("aws_autoscaling_group.later", {"tag": [{"key": "team"}]}, {"tag": [{"value": true}]}),
		_new("azurerm_resource_group.a", {"tags": {"Team": "shop"}}),
		_new("google_compute_instance.a", {"labels": null, "effective_labels": {"team": "shop"}}),
	])) == set()
}

test_what_takes_no_tags_passes if {
	_requiring_team(_plan([
		_new("aws_route.a", {}),
		_new("digitalocean_droplet.a", {"tags": null}),
		_changed("aws_vpc.gone", {"actions": ["delete"], "after": null}),
		object.union(_new("aws_vpc.read", {"tags": null}), {"mode": "data"}),
	])) == set()
}

test_unknown_tags_warn if {
	_requiring_team(_plan([_partly_known("aws_vpc.a", {}, {"tags": true})])) == {_in_doubt("aws_vpc.a", "tags", "required-tags")}
}

test_unknown_tags_all_matters_only_with_default_tags if {
	plan := _configured([_partly_known("aws_vpc.a", {"tags": null}, {"tags_all": true})], {})
	defaults := {"configuration": {"provider_config": {"aws": {"expressions": {"default_tags": [{}]}}}}}
	plain := {"configuration": {"provider_config": {"aws": {"name": "aws"}}}}
	_requiring_team(object.union(plan, defaults)) == {_in_doubt("aws_vpc.a", "tags", "required-tags")}
	_requiring_team(object.union(plan, plain)) == {"deny: aws_vpc.a: expected a value for each required tag, found none for team"}
}

test_unknown_default_labels_warn if {
	plan := _configured([_partly_known("google_storage_bucket.a", {"labels": null}, {"terraform_labels": true})], {})
	defaults := {"configuration": {"provider_config": {"google": {"expressions": {"default_labels": {}}}}}}
	_requiring_team(object.union(plan, defaults)) == {_in_doubt("google_storage_bucket.a", "labels", "required-tags")}
}
