package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# An aws_iam_policy_document that mentions a new resource is read only at apply, so its JSON is unknown. Its statements
# are in the plan all the same, and this file gives them the shape that they will have.

_deferred_documents[plan][entry.address] := {
	"type": "data.aws_iam_policy_document",
	"name": entry.name,
	"module": object.get(entry, "module_address", ""),
	"plan": plan,
	"values": entry.change.after,
	"unknown": entry.change.after_unknown,
} if {
	some plan, document in private.documents
	some entry in document.value.resource_changes
	entry.type == "aws_iam_policy_document"
}

# The document must be all that the attribute refers to, or the attribute may hold something else.
_deferred_document(resource, path) := document if {
	terraform.is_unknown(resource, path)
	references := _policy_expression(_block(resource).expressions, path).references
	every reference in references {
		strings.any_prefix_match(reference, ["data.aws_iam_policy_document.", "count.index", "each.key"])
	}
	count({split(split(reference, ".")[2], "[")[0] | some reference in references}) == 1
	documents := [_deferred_documents[resource.plan][address] | some address in _referenced_addresses(resource, references)]
	[document] = documents
}

# Blocks in a set may be in another order in the configuration, so only a lone block can be followed.
_policy_expression(expressions, [attribute]) := expressions[attribute]

_policy_expression(expressions, [block, 0, attribute]) := expressions[block][0][attribute] if count(expressions[block]) == 1

_deferred_statements(document) := [_deferred_statement(statement) |
	some i, statement in document.values.statement
	not _is_unknown_in(document, i, "effect")
	not terraform.is_unknown(document, ["statement", i, "condition"])
	not _may_be_overridden(document, statement)
]

_deferred_statement(statement) := {name: value |
	some name, value in {
		"Effect": private.get(statement, "effect", "Allow"),
		"Action": _members(statement, ["actions"]),
		"NotAction": _members(statement, ["not_actions"]),
		"Resource": _members(statement, ["resources"]),
		"NotPrincipal": _members(statement, ["not_principals"]),
		"Principal": {"AWS": [identifier |
			some principal in statement.principals
			principal.type in {"AWS", "*"}
			some identifier in principal.identifiers
		]},
		"Condition": [{private.get(condition, "variable", ""): true} | some condition in statement.condition],
	}
	value != []
}

# Another document replaces a statement by its sid.
_may_be_overridden(document, statement) if {
	is_string(statement.sid)
	some attribute in ["override_json", "override_policy_documents"]
	_brings_statements(document, attribute)
}

_brings_statements(document, attribute) if count(document.values[attribute]) > 0

_brings_statements(document, attribute) if document.unknown[attribute] == true

# Whether the plan shows enough of a deferred document for the rules on "principals", or for those on "actions".
_settles(resource, path, subject) if {
	not _draft_statements(resource, path)
	document := _deferred_document(resource, path)
	not document.unknown.statement == true
	every attribute in ["override_json", "override_policy_documents", "source_json", "source_policy_documents"] {
		not _brings_statements(document, attribute)
	}
	unsettled := [field |
		some i, _ in document.values.statement
		some field in _deciding_fields[subject]
		_is_unknown_in(document, i, field)
		not _awaits_only_arns(document, i, field)
	]
	unsettled == []
}

_deciding_fields := {
	"actions": ["effect", "actions", "not_actions", "resources", "condition"],
	"principals": ["effect", "principals", "not_principals", "condition"],
}

_is_unknown_in(document, i, field) if terraform.is_unknown(document, ["statement", i, field])

_is_unknown_in(document, i, field) if {
	walk(document.unknown.statement[i][field], [_, true])
}

# A condition restricts its statement whatever its values are.
_awaits_only_arns(document, i, "condition") if not terraform.is_unknown(document, ["statement", i, "condition"])

# An unknown member of a list that is built from ARNs is not "*".
_awaits_only_arns(document, i, "resources") if {
	not terraform.is_unknown(document, ["statement", i, "resources"])
	some statement in _block(document).expressions.statement
	strings.any_suffix_match(statement.resources.references, "arn")
}

_awaits_only_arns(document, i, "principals") if {
	not terraform.is_unknown(document, ["statement", i, "principals"])
	some statement in _block(document).expressions.statement
	some principal in statement.principals
	strings.any_suffix_match(principal.identifiers.references, "arn")
}
