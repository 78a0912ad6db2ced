package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# From source, a policy that is unknown may have a draft: its text with "(unknown)" for each part that may be anything.
# An unknown ARN or id has other words, since it is not "*".

_any_value := "(unknown)"

_draft_statements(resource, path) := private.list(json.unmarshal(text).Statement) if {
	terraform.is_unknown(resource, path)
	text := object.get(terraform._change(resource).after_draft, path, null)
}

# A condition that is unknown as a whole may or may not restrict its statement.
_has_sure_condition(statement) if {
	is_object(statement)
	not is_string(object.get(statement, "Condition", {}))
}

_settles(resource, path, subject) if {
	statements := _draft_statements(resource, path)
	every statement in statements {
		_is_settled(statement, subject)
	}
}

_is_settled(statement, _) if statement.Effect == "Deny"

_is_settled(statement, subject) if {
	statement.Effect == "Allow"
	_has_sure_condition(statement)
	not _may_be_wider(statement, subject)
}

_may_be_wider(statement, "actions") if {
	some action in _field(statement, "Action")
	contains(action, _any_value)
}

# Unknown resources matter only to a statement that would be reported if they were "*".
_may_be_wider(statement, "actions") if {
	_any_value in _field(statement, "Resource")
	not _is_conditional(statement)
	_is_risky_anywhere(object.union(statement, {"Resource": "*"}))
}

_may_be_wider(statement, "principals") if {
	not _is_conditional(statement)
	walk(statement.Principal, [path, value])
	_any_value in array.concat(path, [value])
}

_is_risky_anywhere(statement) if _wildcard(statement)

_is_risky_anywhere(statement) if _limit_message(statement, array.concat(_escalating_actions, _destructive_actions))
