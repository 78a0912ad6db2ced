package policycheck.packs.terraform_test

import data.policycheck.packs.terraform

test_only_the_rules_for_the_planned_types_have_something_to_check if {
	idle := terraform.idle with input as _plan([_new("aws_ebs_volume.a", {})])
	{"terraform.s3-public", "terraform.required-tags"} - idle == set()
	{"terraform.volume-encryption", "terraform.stateful-destroy", "terraform.unknown-value"} & idle == set()
}

test_an_empty_plan_leaves_the_rules_on_any_resource_idle if {
	idle := terraform.idle with input as _plan([]) with data.policycheck.settings as {"terraform": {"required_tags": ["team"]}}
	{"terraform.required-tags", "terraform.stateful-destroy", "terraform.unknown-value"} - idle == set()
}
