package policycheck.packs.terraform

# METADATA
# title: Google workloads have a service account of their own
# description: >-
#   The default service account is shared by the whole project, and in older projects it is an editor of
#   it.
# related_resources:
# - https://cloud.google.com/compute/docs/access/service-accounts#default_service_account
# custom:
#   id: terraform.default-service-account
#   severity: high
#   since: "0.2"
#   remediation: Create a service account with only the roles that the workload needs, and name it.
warn contains finding if some finding in _breaches["default-service-account"]

_expectations["default-service-account"] := [
	{
		"types": _google_machines,
		"at": "service_account.*.email",
		"refuses_pattern": `(-compute@developer|@appspot)\.gserviceaccount\.com$|^default$`,
		"expects": "an account of its own",
		"default": "default",
		"made_here": true,
	},
	{
		"types": ["google_container_cluster", "google_container_node_pool"],
		"at": "node_config.0.service_account",
		"refuses_pattern": `(-compute@developer|@appspot)\.gserviceaccount\.com$|^default$`,
		"expects": "an account of its own",
		"default": "default",
		"made_here": true,
		"unless": {"enable_autopilot": [true], "node_pool": "set", "remove_default_node_pool": [true]},
	},
	{
		"types": ["google_folder_iam_member", "google_organization_iam_member", "google_project_iam_member"],
		"at": "member",
		"refuses_pattern": `(-compute@developer|@appspot)\.gserviceaccount\.com$|^default$`,
		"expects": "an account of its own",
		"made_here": true,
	},
]
