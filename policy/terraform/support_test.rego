package policycheck.packs.terraform_test

import data.policycheck.packs.terraform

# A resource that the plan creates. The address is `type.name`, with no module.
_new(address, after) := _changed(address, {"after": after})

_partly_known(address, after, unknown) := _changed(address, {"after": after, "after_unknown": unknown})

_unchanged(address, values) := _changed(address, {"actions": ["no-op"], "before": values, "after": values})

_changed(address, change) := {
	"address": address,
	"mode": "managed",
	"type": split(address, ".")[0],
	"name": split(split(address, ".")[1], "[")[0],
	"change": object.union({"actions": ["create"], "before": null, "after_unknown": {}}, change),
}

_in_module(module, resource) := object.union(resource, {
	"address": concat(".", [module, resource.address]),
	"module_address": module,
})

_plan(changes) := {"format_version": "1.2", "resource_changes": changes}

# A plan with a configuration. `blocks` maps each address to its expressions.
_configured(changes, blocks) := object.union(_plan(changes), {"configuration": {"root_module": {"resources": [block |
	some address, expressions in blocks
	block := {"address": address, "expressions": expressions}
]}}})

_hardening := {"terraform": {"hardening": true}}

# Many rules look at one type of resource, so each test runs only the one of these that it is about.
_separate_rules := object.keys(terraform._expectations) | {"open-egress", "volume-encryption-unset"}

_findings_with(rule, document) := found if {
	left_out := {concat(".", ["terraform", other]): true | some other in _separate_rules; other != rule}
	found := {"deny": terraform.deny, "warn": terraform.warn} with input as document
		with data.policycheck.left_out as left_out
}

_findings(document) := _findings_with(null, document)

# Each finding as "deny: message" or "warn: message".
_report_of(rule, document) := {concat(": ", [level, finding.msg]) |
	some level, findings in _findings_with(rule, document)
	some finding in findings
}

_report(document) := _report_of(null, document)

# What one table says of new resources, given by address. Other rules' findings are left out.
_judged(rule, resources) := _report_of(rule, plan) - _report(plan) if {
	plan := _plan([_new(address, values) | some address, values in resources])
}

# The part of the report that mentions `word`, for resources that several rules look at.
_about(word, document) := {line | some line in _report(document); contains(line, word)}

_in_doubt(address, attribute, rule) := sprintf(
	"warn: %s: %s is unknown until apply, so terraform.%s could not check it",
	[address, attribute, rule],
)

_policy(statement) := json.marshal({"Statement": object.union({"Effect": "Allow"}, statement)})

test_other_input_is_ignored if {
	every document in [null, "text", [], {"kind": "Pod", "apiVersion": "v1"}, [{"Cmd": "from"}], {"format_version": "1.2"}] {
		_report(document) == set()
	}
}

test_combined_plans_are_all_checked if {
	public := _new("aws_rds_cluster_instance.a", {"publicly_accessible": true})
	found := _findings([{"path": "a.json", "contents": _plan([])}, {"path": "b.json", "contents": _plan([public])}])
	{finding.path | some finding in found.deny} == {[1, "contents", "resource_changes", 0, "change", "after", "publicly_accessible"]}
}
