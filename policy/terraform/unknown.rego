package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# Each rule adds what it could not check to `_unknown`.

# METADATA
# title: Values that rules need are known when planning
# description: >-
#   A value that comes from a resource not yet created, or from an account's default, is missing from
#   the plan. The rule named in the message could neither pass nor fail it.
# custom:
#   id: terraform.unknown-value
#   severity: low
#   since: "0.1"
#   remediation: Set the value from something known when planning, or check a new plan after apply.
warn contains finding if some finding in _unknown

_in_doubt(resource, path, rule) := terraform.finding(resource, path, msg) if {
	private.runs(concat(".", ["terraform", rule]))
	msg := sprintf("%s is unknown until apply, so terraform.%s could not check it", [_unknown_part(path), rule])
}

_unknown_part(path) := "the owner of a separate resource" if {
	path == []
} else := _dotted(path)

_dotted(path) := concat(".", [private.text(key) | some key in path])
