package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: IAM policies do not allow everything
# description: Whoever holds a policy that allows every action on every resource owns the account.
# related_resources:
# - https://docs.aws.amazon.com/IAM/latest/UserGuide/best-practices.html#grant-least-privilege
# custom:
#   id: terraform.iam-admin
#   severity: critical
#   since: "0.1"
#   remediation: List the actions and the resources that are needed.
deny contains terraform.finding(resource, path, `expected named actions, found Action "*" on Resource "*"`) if {
	some [resource, path, statement] in _identity_statements
	_is_admin(statement)
}

# METADATA
# title: IAM policies name their actions
# description: >-
#   A wildcard over a whole service, or a `NotAction`, also allows deleting data, changing permissions,
#   and whatever AWS adds later.
# related_resources:
# - https://docs.aws.amazon.com/IAM/latest/UserGuide/best-practices.html#grant-least-privilege
# custom:
#   id: terraform.iam-wildcard
#   severity: medium
#   since: "0.1"
#   remediation: List the actions that are needed, or limit the statement to named resources.
warn contains terraform.finding(resource, path, sprintf("expected named actions, found %s", [found])) if {
	some [resource, path, statement] in _identity_statements
	not _is_admin(statement)
	found := _wildcard(statement)
}

_unknown contains _in_doubt(resource, path, "iam-admin") if {
	some type in _types
	_identity_types[type]
	some resource in terraform.resources_of(type)
	some path in _identity_policies(resource)
	terraform.is_unknown(resource, path)
	not _settles(resource, path, "actions")
}

_identity_statements := [[resource, path, statement] |
	some type in _types
	_identity_types[type]
	some resource in terraform.resources_of(type)
	some path in _identity_policies(resource)
	some statement in _allow_statements(resource, path)
]

_identity_types := {
	"aws_iam_group_policy": "policy",
	"aws_iam_policy": "policy",
	"aws_iam_role": "inline_policy",
	"aws_iam_role_policy": "policy",
	"aws_iam_user_policy": "policy",
	"aws_ssoadmin_permission_set_inline_policy": "inline_policy",
}

_identity_policies(resource) := [["inline_policy", i, "policy"] |
	some i, policy in resource.values.inline_policy
	not _is_managed_apart(resource, policy)
] if {
	resource.type == "aws_iam_role"
} else := [[_identity_types[resource.type]]]

# A role repeats what separate resources gave it, even while the plan changes or deletes them.
_is_managed_apart(role, policy) if [role.plan, role.values.name, policy.name] in _role_policies

_role_policies contains [resource.plan, resource.before.role, resource.before.name] if {
	some resource in terraform.changes
	resource.type == "aws_iam_role_policy"
}

_is_admin(statement) if {
	_allows_every_action(statement)
	"*" in _field(statement, "Resource")
	not _is_conditional(statement)
}

_allows_every_action(statement) if {
	some action in _field(statement, "Action")
	action in {"*", "*:*"}
}

_wildcard(statement) := `Action "*"` if {
	_allows_every_action(statement)
} else := "an Allow with NotAction" if {
	statement.NotAction
} else := sprintf(`%s on Resource "*"`, [concat(", ", services)]) if {
	"*" in _field(statement, "Resource")
	not _is_conditional(statement)
	services := [action | some action in _field(statement, "Action"); endswith(action, ":*")]
	count(services) > 0
}
