package policycheck.packs.terraform

# METADATA
# title: Data, images and functions are not shared with everyone
# description: >-
#   A grant to everyone includes people outside your organisation. On Google, `allAuthenticatedUsers` is
#   anyone with a Google account.
# related_resources:
# - https://cloud.google.com/storage/docs/access-control/making-data-public
# custom:
#   id: terraform.public-grant
#   severity: critical
#   since: "0.2"
#   remediation: >-
#     Grant access to named accounts or groups. If the content is meant to be public, waive the finding.
deny contains finding if some finding in _breaches["public-grant"]

_expectations["public-grant"] := [
	{"types": ["aws_ami_launch_permission"], "at": "group", "refuses": ["all"], "expects": "left out"},
	{
		"types": [
			"aws_db_cluster_snapshot", "aws_db_snapshot", "aws_db_snapshot_copy", "aws_rds_cluster_snapshot_copy",
		],
		"at": "shared_accounts",
		"refuses": ["all"],
		"expects": "named accounts",
	},
	{
		"types": ["aws_lambda_layer_version_permission"],
		"at": "principal",
		"refuses": ["*"],
		"expects": "a named account",
		"unless": {"organization_id": "set"},
	},

	# A function's URL has its own authorisation, and unauthenticated-api warns if there is none.
	{
		"types": ["aws_lambda_permission"],
		"at": "principal",
		"refuses": ["*"],
		"expects": "a named account or service",
		"unless": {
			"function_url_auth_type": ["NONE"],
			"invoked_via_function_url": [true],
			"principal_org_id": "set",
			"source_account": "set",
			"source_arn": "set",
		},
		"made_here": true,
	},
	{
		"types": ["aws_s3_bucket_object", "aws_s3_object", "aws_s3_object_copy"],
		"at": "acl",
		"refuses": ["authenticated-read", "public-read", "public-read-write"],
		"expects": "private",
	},
	{"types": ["azurerm_container_registry"], "at": "anonymous_pull_enabled", "wants": [false]},
	{"types": ["azurerm_shared_image_gallery"], "at": "sharing.0.permission", "wants": ["Private", "Groups"]},
	{"types": ["azurerm_storage_container"], "at": "container_access_type", "wants": ["private"]},
	# A public invoker is how a web service is served, and unauthenticated-api warns of it.
	{
		"types": ["google_*_iam_binding"],
		"at": "members",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "named principals",
		"unless": {"role": ["roles/cloudfunctions.invoker", "roles/run.invoker"]},
		"made_here": true,
	},
	{
		"types": ["google_*_iam_member"],
		"at": "member",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "a named principal",
		"unless": {"role": ["roles/cloudfunctions.invoker", "roles/run.invoker"]},
		"made_here": true,
	},
	{
		"types": ["google_bigquery_dataset"],
		"at": "access.*.iam_member",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "a named principal",
	},
	{
		"types": ["google_bigquery_dataset"],
		"at": "access.*.special_group",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "a group of the project",
	},
	{
		"types": ["google_bigquery_dataset_access"],
		"at": "iam_member",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "a named principal",
	},
	{
		"types": ["google_bigquery_dataset_access"],
		"at": "special_group",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "a group of the project",
	},
	{
		"types": [
			"google_storage_bucket_access_control", "google_storage_default_object_access_control",
			"google_storage_object_access_control",
		],
		"at": "entity",
		"refuses": ["allUsers", "allAuthenticatedUsers"],
		"expects": "a named principal",
	},
	{
		"types": ["google_storage_bucket_acl", "google_storage_default_object_acl", "google_storage_object_acl"],
		"at": "role_entity",
		"refuses_pattern": `:all(Authenticated)?Users$`,
		"expects": "named principals",
	},
	{
		"types": ["google_storage_bucket_acl", "google_storage_object_acl"],
		"at": "predefined_acl",
		"refuses": ["authenticatedRead", "publicRead", "publicReadWrite"],
		"expects": "private",
	},
	{
		"types": [
			"google_bigquery_dataset_iam_policy", "google_bigquery_table_iam_policy",
			"google_storage_bucket_iam_policy", "google_artifact_registry_repository_iam_policy",
			"google_kms_crypto_key_iam_policy", "google_secret_manager_secret_iam_policy",
			"google_compute_image_iam_policy", "google_compute_snapshot_iam_policy",
			"google_pubsub_subscription_iam_policy", "google_pubsub_topic_iam_policy",
		],
		"at": "policy_data",
		"refuses_pattern": `"all(Authenticated)?Users"`,
		"expects": "for named principals",
	},
]
