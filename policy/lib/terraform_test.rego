package policycheck.terraform_test

import data.policycheck.terraform

_entry(name, type, actions, after) := {"address": name, "type": type, "change": {"actions": actions, "after": after}}

_plan := {"resource_changes": [
	_entry("kept", "aws_vpc", ["no-op"], {}),
	_entry("replaced", "aws_subnet", ["delete", "create"], {}),
	_entry("deleted", "aws_vpc", ["delete"], null),
	_entry("forgotten", "aws_vpc", ["forget"], {}),
	_entry("empty", "aws_vpc", ["no-op"], null),
	object.union(_entry("read", "aws_vpc", ["read"], {}), {"mode": "data"}),
	_entry("new", "aws_vpc", ["create"], {}),
]}

_addresses(resources) := [resource.address | some resource in resources]

test_resources_are_those_that_will_exist if {
	_addresses(terraform.resources) == ["kept", "replaced", "new"] with input as _plan
	_addresses(terraform.resources_of("aws_vpc")) == ["kept", "new"] with input as _plan
	terraform.resources_of("aws_eip") == [] with input as _plan
}

test_changes_include_what_is_destroyed if {
	changes := terraform.changes with input as _plan
	[change.address | some change in changes; terraform.is_destroyed(change)] == ["replaced", "deleted"]
}

test_null_has_no_value_but_false_does if {
	resource := {"values": {"unset": null, "off": false, "block": [{"size": 1}]}}
	[terraform.value(resource, [name]) | some name in ["unset", "absent", "off"]] == [false]
	terraform.value(resource, ["block", 0, "size"]) == 1
}

test_unknown_values if {
	resource := {"unknown": {"whole": true, "block": [{"id": true, "size": false}]}}
	terraform.is_unknown(resource, ["whole", 0, "size"])
	terraform.is_unknown(resource, ["block", 0, "id"])
	terraform.is_unknown({"unknown": true}, ["any"])
	not terraform.is_unknown(resource, ["block", 0, "size"])
	not terraform.is_unknown(resource, ["block"])
}

test_tags_of_each_cloud if {
	terraform.tags({"type": "aws_vpc", "values": {"tags": {"a": "1"}, "tags_all": {"b": "2"}}}) == {"a": "1", "b": "2"}
	terraform.tags({"type": "aws_autoscaling_group", "values": {"tag": [{"key": "a", "value": "1"}]}}) == {"a": "1"}
	terraform.tags({"type": "google_compute_instance", "values": {"tags": ["web"], "labels": {"a": "1"}}}) == {"a": "1"}
	terraform.tags({"type": "azurerm_resource_group", "values": {"tags": null}}) == {}
}

test_a_finding_points_into_the_plan if {
	resource := terraform.resources[1] with input as _plan
	terraform.finding(resource, ["tags"], "no") == {"msg": "replaced: no", "path": ["resource_changes", 1, "change", "after", "tags"]}
	terraform.finding(resource, [], "no").path == ["resource_changes", 1]
}

test_source_is_read_with_what_a_plan_would_hide if {
	plan := {"resource_changes": [{"address": "a", "type": "aws_vpc", "change": {
		"actions": ["create"],
		"after": {},
		"after_unknown": {"tags": true},
		"partial": {"after": {"tags": {"Tier": "web"}}, "after_unknown": {"tags": {"Owner": true}}},
	}}]}
	[resource] := terraform.resources with input as plan
	terraform.tags(resource) == {"Tier": "web"}
	not terraform.is_unknown(resource, ["tags"])
	finding := terraform.finding(resource, ["tags"], "wrong") with input as plan
	finding.path == ["resource_changes", 0, "change", "partial", "after", "tags"]
}
