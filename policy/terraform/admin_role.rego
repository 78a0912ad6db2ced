package policycheck.packs.terraform

# METADATA
# title: All-powerful roles are not handed out
# description: >-
#   AWS's `AdministratorAccess`, Azure's `Owner`, and Google's basic `owner` and `editor` roles cover
#   nearly everything, including services that are added later.
# related_resources:
# - https://cloud.google.com/iam/docs/roles-overview#basic
# custom:
#   id: terraform.admin-role
#   severity: high
#   since: "0.2"
#   remediation: Grant a role that covers only the services that are needed.
warn contains finding if some finding in _breaches["admin-role"]

_expectations["admin-role"] := [
	{
		"types": [
			"aws_iam_group_policy_attachment", "aws_iam_policy_attachment", "aws_iam_role_policy_attachment",
			"aws_iam_user_policy_attachment",
		],
		"at": "policy_arn",
		"refuses_pattern": `:iam::aws:policy/(AdministratorAccess|IAMFullAccess)$`,
		"expects": "a narrower policy",
		"made_here": true,
	},
	{
		"types": ["aws_iam_role"],
		"at": "managed_policy_arns",
		"refuses_pattern": `:iam::aws:policy/(AdministratorAccess|IAMFullAccess)$`,
		"expects": "narrower policies",
		"made_here": true,
	},
	{"types": ["azurerm_role_assignment"], "at": "role_definition_name", "refuses": ["Owner"], "expects": "a narrower role"},
	{
		"types": [
			"google_folder_iam_binding", "google_folder_iam_member", "google_organization_iam_binding",
			"google_organization_iam_member", "google_project_iam_binding", "google_project_iam_member",
		],
		"at": "role",
		"refuses": ["roles/editor", "roles/owner"],
		"expects": "a predefined or custom role",
		"made_here": true,
	},
]
