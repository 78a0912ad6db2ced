package policycheck.packs.terraform

import data.policycheck.private

# Reads AWS policy documents, in which most fields are either one value or a list.

_allow_statements(document) := [statement |
	is_string(document)
	some statement in private.list(json.unmarshal(document).Statement)
	statement.Effect == "Allow"
]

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
