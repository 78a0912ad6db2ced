package main

import (
	"strings"

	"github.com/zclconf/go-cty/cty"
)

// Providers are not run, so this file has the facts from their schemas that the built-in pack depends on.

type omitted = map[string]cty.Value

var unknown = cty.DynamicVal

// whenOmitted has what a plan shows for an attribute that is left out. A default that differs between versions of a
// provider is unknown.
var whenOmitted = map[string]omitted{
	"aws_autoscaling_group":                       {"tag": cty.EmptyTupleVal},
	"aws_db_instance":                             {"publicly_accessible": cty.False},
	"aws_ebs_encryption_by_default":               {"enabled": cty.True},
	"aws_ebs_volume":                              {"encrypted": unknown},
	"aws_efs_file_system":                         {"encrypted": unknown},
	"aws_elasticache_replication_group":           {"at_rest_encryption_enabled": unknown},
	"aws_instance":                                {"root_block_device": unknown},
	"aws_instance.ebs_block_device":               {"encrypted": unknown},
	"aws_instance.root_block_device":              {"encrypted": unknown},
	"aws_rds_cluster":                             {"storage_encrypted": unknown},
	"aws_redshift_cluster":                        {"encrypted": unknown},
	"aws_s3_account_public_access_block":          publicAccessAllowed,
	"aws_s3_bucket_public_access_block":           publicAccessAllowed,
	"aws_spot_instance_request":                   {"root_block_device": unknown},
	"aws_spot_instance_request.ebs_block_device":  {"encrypted": unknown},
	"aws_spot_instance_request.root_block_device": {"encrypted": unknown},
}

var publicAccessAllowed = omitted{
	"block_public_acls": cty.False, "block_public_policy": cty.False, "ignore_public_acls": cty.False, "restrict_public_buckets": cty.False,
}

// emptyBlocksDropped has the blocks that a provider may leave out of a plan when nothing is set in them.
var emptyBlocksDropped = setOf(`aws_lambda_function.environment`)

// In JSON syntax, an object under one of these names is a nested block.
var blockNames = setOf(`access_control_policy allow apply_server_side_encryption_by_default authorized_networks
	block_device_mappings condition default_tags deny ebs ebs_block_device egress encryption_configuration grant grantee
	ingress inline_policy ip_configuration lifecycle logging metadata_options not_principals owner principals
	restore_to_point_in_time root_block_device rule security_rule server_side_encryption_configuration settings statement
	tag timeouts versioning versioning_configuration vpc_config`)

// In JSON syntax, an object under one of these names is a map.
func isMapName(name string) bool {
	return strings.HasSuffix(name, "tags") || strings.HasSuffix(name, "labels") || name == "variables"
}

// taggedTypes have tags or labels, whether or not any are written. Those of AWS are in its schema.
var taggedTypes = setOf(`azurerm_container_registry azurerm_cosmosdb_account azurerm_key_vault azurerm_kubernetes_cluster
	azurerm_linux_virtual_machine azurerm_log_analytics_workspace azurerm_managed_disk azurerm_mssql_database
	azurerm_mssql_server azurerm_network_interface azurerm_network_security_group azurerm_postgresql_flexible_server
	azurerm_public_ip azurerm_resource_group azurerm_storage_account azurerm_virtual_network azurerm_windows_virtual_machine
	google_bigquery_dataset google_compute_disk google_compute_instance google_pubsub_topic google_storage_bucket`)

// untaggedTypes have none. Of a type in neither set, it is unknown whether it has.
var untaggedTypes = setOf(`azurerm_network_security_rule azurerm_role_assignment azurerm_storage_container azurerm_subnet
	google_compute_firewall google_compute_network google_compute_subnetwork google_project_iam_member
	google_service_account`)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
