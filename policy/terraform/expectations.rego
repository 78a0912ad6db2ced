package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# Most rules are a table, `_expectations[name]`, and this file judges a plan by those tables. A row has:
#
#   types      The resource types that it is for. "google_*_iam_member" is any type with that start and end.
#   at         The attribute, as a dotted path. One step may be "*", for each block of a list. A row with
#              none asks only for its `or_type`.
#   a test     `wants`: the values that pass. `refuses`: the values that do not, in any case, also within a list.
#              `refuses_pattern`: a regular expression for those. `needs`: any value. `forbids`: no value.
#              `includes`: a list must have one of these values, or a block with all the values of one of them.
#   expects    What the message says was expected, for the tests that do not imply it.
#   default    What applies when the attribute is left out. null is a default that a plan does not show.
#              Without one, leaving it out passes.
#   in_block   The row is only for resources that have the block around the attribute.
#   made_here  The values in the row are fixed names, so a value that the plan has yet to create is none of them.
#   varies     The default holds only for version constraints that match this pattern. With others, it is a doubt.
#   intended   A resource whose name matches this pattern is meant to be so, and waits for `hardening`.
#   only       Conditions that must all hold: a path with the values that it may have, a regular expression, or "set".
#   unless     Conditions of which none may hold.
#   or_type    A separate resource that can do the attribute's job. See attachments.rego.
#   or_default A resource that sets a default for the account, with conditions on it.

_breaches[rule] := {outcome.breach | some outcome in outcomes} if some rule, outcomes in _outcomes

_unknown contains outcome.doubt if {
	some outcomes in _outcomes
	some outcome in outcomes
}

_outcomes[rule] := [_outcome(rule, row, resource, path) |
	some row in rows
	some type in _planned_types(row)
	steps := _steps(object.get(row, "at", ""))
	some resource in terraform.resources_of(type)
	some path in _paths(resource, steps)
] if {
	count(_types) > 0
	some rule, rows in _expectations
	_is_on(rule)
}

_is_on(rule) if {
	private.runs(concat(".", ["terraform", rule]))
	not _waits_for_hardening(rule)
}

_waits_for_hardening(rule) if {
	rule in _hardening_rules
	not _settings.hardening
}

_planned_types(row) := {type | some type in row.types; type in _types} | {type |
	some pattern in row.types
	contains(pattern, "*")
	[start, end] := split(pattern, "*")
	some type in _types
	startswith(type, start)
	endswith(type, end)
}

_steps(dotted) := [object.get({"0": 0}, step, step) | some step in split(dotted, "."); step != ""]

# A list that is unknown as a whole gets one path, so that it is reported as a doubt.
_paths(resource, steps) := [steps] if {
	not "*" in steps
} else := [array.concat(array.concat(list, [i]), array.slice(steps, star + 1, count(steps))) | some i in indexes] if {
	some star, "*" in steps
	list := array.slice(steps, 0, star)
	indexes := {i | some i, _ in terraform.value(resource, list)} | {0 | _awaits_apply(resource, list)}
}

_awaits_apply(resource, path) if {
	terraform.is_unknown(resource, path)
	not _is_left_out_at(resource, path)
}

# Undefined for a resource that passes.
_outcome(rule, row, resource, path) := outcome if {
	verdict := _verdict(row, resource, path)
	not _is_no_doubt(verdict, row, resource, path)
	not _lacks_block(row, resource, path)
	not _is_exempt(row, resource)
	outcome := _reported(rule, row, resource, path, verdict)
}

_lacks_block(row, resource, path) if {
	row.in_block
	not terraform.value(resource, array.slice(path, 0, count(path) - 1))
	not _awaits_apply(resource, path)
}

_is_no_doubt(verdict, row, resource, path) if {
	verdict == {}
	_is_made_here(row, resource, path)
}

_reported(rule, row, resource, path, verdict) := {"breach": terraform.finding(resource, path, msg)} if {
	verdict.found
	_doubts(row, resource, path) == []
	msg := sprintf("expected %s, found %s", [_expected(row, _dotted(path)), verdict.found])
} else := {"doubt": _in_doubt(resource, array.concat(_doubts(row, resource, path), [path])[0], rule)}

# What was `found` if the attribute fails its test, and `{}` if that cannot be told. Undefined if it passes.
_verdict(row, resource, path) := {"found": "none"} if {
	path == []
} else := verdict if {
	value := terraform.value(resource, path)
	not value in {"", [], {}}
	verdict := _verdict_on_value(row, value)
} else := verdict if {
	_awaits_apply(resource, path)
	verdict := _verdict_on_pending(row, resource, path)
} else := verdict if {
	object.get(resource.values, path, null) in {null, "", [], {}}
	not _awaits_apply(resource, path)
	verdict := _verdict_on_default(row, resource)
}

_verdict_on_value(row, value) := verdict if {
	row.includes
	verdict := _verdict_on_members(row.includes, value)
} else := {"found": private.show(value)} if {
	not value in object.get(row, "wants", [value])
	not _folded(value) in {_folded(wanted) | some wanted in row.wants}
} else := {"found": "one"} if {
	row.forbids
} else := {"found": concat(", ", refused)} if {
	not row.wants
	not row.needs
	refused := [private.show(member) | some member in private.list(value); _is_refused(row, member)]
	count(refused) > 0
} else := {} if {
	# A plan shows an unknown member of a list as null.
	is_array(value)
	null in value
	not row.needs
	not row.includes
}

_verdict_on_members(wanted, members) := {"found": "it left out"} if {
	not _may_include(wanted, members, false)
	not _may_include(wanted, members, true)
} else := {} if {
	not _may_include(wanted, members, false)
}

_may_include(wanted, members, hoping) if {
	some option in wanted
	some member in members
	_may_match(option, member, hoping)
}

# A plan shows an unknown member as null, and leaves out an unknown attribute.
_may_match(_, null, true)

_may_match(option, member, _) if _folded(option) == _folded(member)

_may_match(option, block, hoping) if {
	is_object(option)
	every name, value in option {
		_folded(object.get(block, name, {true: value, false: null}[hoping])) == _folded(value)
	}
}

_is_refused(row, value) if _folded(value) in {_folded(refused) | some refused in row.refuses}

_is_refused(row, value) if regex.match(row.refuses_pattern, value)

# Providers differ in case, and some hold booleans as strings.
_folded(value) := lower(private.text(value))

_verdict_on_pending(row, resource, path) := {"found": "one"} if {
	row.forbids
	_is_written(resource, path)
} else := {} if {
	not row.needs
} else := {} if {
	not _is_written(resource, path)
}

# A value that comes only through variables, locals or data sources may be anything.
_is_made_here(row, resource, path) if {
	row.made_here
	some reference in object.get(_block(resource).expressions, path, {}).references
	not strings.any_prefix_match(reference, ["count.", "data.", "each.", "local.", "var."])
}

_verdict_on_default(row, resource) := {"found": "none"} if {
	row.needs
} else := {"found": "none"} if {
	row.includes
} else := {"found": "none"} if {
	row["default"] == null
} else := {} if {
	row.varies
	not _has_version(resource, row.varies)
} else := {"found": sprintf("none, which means %s", [found])} if {
	found := _verdict_on_value(row, row["default"]).found
}

_has_version(resource, pattern) if {
	some provider in private.documents[resource.plan].value.configuration.provider_config
	startswith(resource.type, concat("", [provider.name, "_"]))
	regex.match(pattern, provider.version_constraint)
}

_expected(row, attribute) := row.expects if {
	attribute == ""
} else := sprintf("%s to include %s", [attribute, row.expects]) if {
	row.includes
} else := sprintf("%s to be %s", [attribute, row.expects]) if {
	row.expects
} else := sprintf("%s to be %s", [attribute, concat(" or ", [private.show(value) | some value in row.wants])]) if {
	row.wants
} else := sprintf("no %s", [attribute]) if {
	row.forbids
} else := attribute

_is_exempt(row, resource) if {
	some dotted, values in row.unless
	_holds(resource, _steps(dotted), values)
}

_is_exempt(row, resource) if {
	some dotted, values in row.only
	not _holds(resource, _steps(dotted), values)
	not _may_be_anything(row, resource, _steps(dotted))
}

_is_exempt(row, resource) if {
	row.intended
	not _settings.hardening

	# A module's name is not used, since it says little about each resource in the module.
	own := trim_prefix(resource.address, resource.module)
	names := lower(concat(" ", [own, private.text(private.get(resource.values, ["tags", "Name"], ""))]))
	regex.match(row.intended, names)
	not contains(names, "private")
}

_is_exempt(row, resource) if _has_attachment(resource, row.or_type)

# An account's default applies only to a resource that does not choose for itself.
_is_exempt(row, resource) if {
	some type, conditions in row.or_default
	some other in terraform.resources_of(type)
	other.plan == resource.plan
	not _chooses(row, resource)
	every dotted, values in conditions {
		_holds(other, _steps(dotted), values)
	}
}

_chooses(row, resource) if terraform.value(resource, _steps(row.at)) != ""

_chooses(row, resource) if _awaits_apply(resource, _steps(row.at))

_holds(resource, path, pattern) if {
	is_string(pattern)
	pattern != "set"
	regex.match(pattern, terraform.value(resource, path))
}

_holds(resource, path, "set") if not object.get(resource.values, path, null) in {null, "", [], {}}

_holds(resource, path, "set") if {
	terraform.is_unknown(resource, path)
	_is_written(resource, path)
}

_holds(resource, path, values) if {
	is_array(values)
	not _awaits_apply(resource, path)
	_folded(object.get(resource.values, path, null)) in {_folded(value) | some value in values}
}

_may_be_anything(row, resource, path) if {
	_awaits_apply(resource, path)
	not _is_made_here(row, resource, path)
}

# The paths of the unknown values that could still exempt the resource.
_doubts(row, resource, path) := array.concat(
	[steps |
		some kind in ["only", "unless"]
		some dotted, values in row[kind]
		steps := _steps(dotted)
		_may_be_anything(row, resource, steps)
		not _holds(resource, steps, values)
	],
	[path | _may_have_attachment(resource, row.or_type)],
)
