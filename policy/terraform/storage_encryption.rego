package policycheck.packs.terraform

# METADATA
# title: Search domains, caches and disks are encrypted at rest
# description: >-
#   These services store data in the clear when told to, or unless told not to. Turning encryption on
#   later often means replacing the resource.
# related_resources:
# - https://docs.aws.amazon.com/opensearch-service/latest/developerguide/encryption-at-rest.html
# custom:
#   id: terraform.storage-encryption
#   severity: high
#   since: "0.2"
#   remediation: Set the attribute as the message says.
deny contains finding if some finding in _breaches["storage-encryption"]

_expectations["storage-encryption"] := [
	{"types": ["aws_appsync_api_cache"], "at": "at_rest_encryption_enabled", "wants": [true], "default": false},
	{"types": ["aws_codebuild_project"], "at": "artifacts.0.encryption_disabled", "wants": [false]},
	{"types": ["aws_dax_cluster"], "at": "server_side_encryption.0.enabled", "wants": [true], "default": false},
	{
		"types": ["aws_docdb_global_cluster", "aws_neptune_global_cluster", "aws_rds_global_cluster"],
		"at": "storage_encrypted",
		"wants": [true],
	},
	{
		"types": ["aws_elasticsearch_domain", "aws_opensearch_domain"],
		"at": "encrypt_at_rest.0.enabled",
		"wants": [true],
		"default": false,
	},
	{"types": ["aws_workspaces_workspace"], "at": "root_volume_encryption_enabled", "wants": [true], "default": false},
	{"types": ["aws_workspaces_workspace"], "at": "user_volume_encryption_enabled", "wants": [true], "default": false},
	{"types": ["azurerm_data_lake_store"], "at": "encryption_state", "wants": ["Enabled"]},
	{"types": ["azurerm_managed_disk"], "at": "encryption_settings.0.enabled", "wants": [true]},
	{"types": ["azurerm_mssql_database"], "at": "transparent_data_encryption_enabled", "wants": [true]},
]
