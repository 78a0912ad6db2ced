package policycheck.yaml_checks

import data.policycheck.private

# A resource meets all of a check's conditions, or may.
offence(member, found) := _finding(member, found, concat(" and ", [_fact(member.resource, each) | some each in found]))

# The resources that fall short of an expectation, or may.
shortfalls(scoped, expectations) := {_finding(member, [reading], text) |
	some member in scoped
	some expectation in expectations
	some reading in readings(member.resource, expectation)
	wanted := sprintf("expected %s to %s", [_field_name(reading), expectation.phrase])
	text := concat("", [wanted, _instead(member.resource, reading)])
}

# The resources that are there against `exists: false`.
intruders(scoped) := {_finding(member, [], "expected no such resource, found this one") | some member in scoped}

# For each of a check's conditions, whether any resource in its scope has the field, even as null.
fields_found(scoped, conditions) := [found |
	some condition in conditions
	found := _any_has(scoped, condition.field)
]

_any_has(scoped, field) if {
	some member in scoped
	_has(member.resource, field)
} else := false

_has(resource, field) if {
	some node in _nodes(resource, field)
	object.get(resource.value, node.path, {"absent"}) != {"absent"}
}

_has(resource, field) if _any_unknown(resource, _nodes(resource, field))

_has(resource, field) if resource.type in object.keys(field.defaults)

# What is wrong with the size of a scope. A resource that several files hold counts once.
miscounts(scoped, bounds) := {finding |
	possible := count({_identity(member.resource) | some member in scoped})
	certain := count({_identity(member.resource) | some member in scoped; member.doubts == []})
	some bound in bounds
	wrong := [size | some size in [certain, possible]; _order(size, bound.limit) == bound.wrong]
	finding := _miscount(bound, wrong, possible)
}

_miscount(bound, wrong, _) := {"certain": true, "msg": sprintf("%s, found %d", [bound.text, wrong[0]])} if {
	count(wrong) == 2
}

_miscount(bound, wrong, possible) := {"certain": false, "msg": msg} if {
	count(wrong) == 1
	msg := sprintf("%s, found %d that may be in scope, which is unknown until apply", [bound.text, possible])
}

_finding(member, found, text) := {
	"resource": resource.path,
	"certain": count(open) == 0,
	"msg": concat("", array.concat([_label(resource), ": ", text], doubts)),
	"path": array.concat(resource.path, private.last(array.concat([[]], [each.path | some each in found]))),
} if {
	resource := member.resource
	open := [each | some each in array.concat(member.doubts, found); each.state != "fault"]
	doubts := [sprintf("; it may be out of scope, as %s", [_fact(resource, each)]) | some each in member.doubts]
}

_fact(resource, reading) := concat(" ", [_field_name(reading), _predicate(resource, reading)])

_predicate(resource, reading) := "is unknown until apply, so it could not be checked" if {
	reading.state == "unknown"
} else := "could not be checked, since the row has no properties" if {
	reading.state == "bare"
} else := sprintf("is %s, which could not be compared with %s", [_shown(resource, reading), limit]) if {
	reading.state == "incomparable"
	limit := private.show(reading.condition.value.limit)
} else := concat("", ["is not set", _bare_note(resource, reading)]) if {
	reading.value == null
} else := concat(" ", ["is", _shown(resource, reading)])

_instead(resource, reading) := concat(" ", [", but it", _predicate(resource, reading)]) if {
	reading.state != "fault"
} else := sprintf(", found %d", [_rank("count", reading.value)]) if {
	reading.condition.value.scale == "count"
} else := concat("", [", found ", _shown(resource, reading), _bare_note(resource, reading)])

_bare_note(resource, reading) := ", as the row has no properties" if {
	reading.value == null
	_is_bare(resource, reading.condition.field)
} else := ""

_shown(resource, reading) := "a sensitive value" if {
	reading.value != null
	_is_secret(resource, reading.path)
} else := private.show(reading.value)

_is_secret(resource, path) if _marks(_secrets(resource), path)

_is_secret(resource, path) if _marks_part(_secrets(resource), path)

# As the check writes it, unless that would not tell which item of a list is meant.
_field_name(reading) := reading.condition.field.label if {
	reading.picks == []
} else := trim_prefix(concat("", [_step_name(step) | some step in reading.path]), ".")

_step_name(step) := concat("", [".", step]) if {
	is_string(step)
} else := sprintf("[%d]", [step])
