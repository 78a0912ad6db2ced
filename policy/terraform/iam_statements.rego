package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# Reads AWS policy documents, in which most fields are either one value or a list.

_allow_statements(resource, path) := [statement |
	some statement in _statements(resource, path)
	statement.Effect == "Allow"
]

_statements(resource, path) := private.list(json.unmarshal(document).Statement) if {
	document := terraform.value(resource, path)
} else := [statement | some statement in drafted; _has_sure_condition(statement)] if {
	drafted := _draft_statements(resource, path)
} else := _deferred_statements(_deferred_document(resource, path))

_field(statement, name) := private.list(object.get(statement, name, null))

# Requiring TLS does not narrow who may do what.
_is_conditional(statement) if {
	some keys in statement.Condition
	some key, _ in keys
	lower(key) != "aws:securetransport"
}

_is_public(statement) if {
	_names_everyone(statement)
	not _is_conditional(statement)
}

_names_everyone(statement) if statement.Principal == "*"

_names_everyone(statement) if "*" in private.list(statement.Principal.AWS)

_names_everyone(statement) if statement.NotPrincipal

_public_message(statement) := sprintf("expected named principals or a condition, found Action %s allowed to everyone", [
	concat(", ", private.list(object.get(statement, "Action", "*"))),
])
