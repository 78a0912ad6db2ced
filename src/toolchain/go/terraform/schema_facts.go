package main

import (
	"regexp"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

// Providers are not run, so their schemas are out of reach. This file has the little that stands in for them: what the
// built-in pack depends on, and the naming habits of the AWS, Azure and Google providers.

type omitted = map[string]cty.Value

var unknown = cty.DynamicVal

// whenOmitted has what a plan shows for an attribute that is left out. A default that differs between versions of a
// provider is unknown.
var whenOmitted = map[string]omitted{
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

// conventions go by an attribute's name, and the first that matches applies.
var conventions = []convention{
	{regexp.MustCompile(`^(tags|labels|user_labels|resource_labels|volume_tags)$`), as(cty.Map(cty.String))},
	{regexp.MustCompile(`(^|_)(password|secret|secret_string|secret_data|secret_key|private_key|auth_token|connection_string)$`), secret},
	{regexp.MustCompile(`^(enable|force|skip|is|allow|block|ignore|restrict|require)_|(^|_)(enabled|disabled|encrypted|protection|only)$|^(publicly_accessible|multi_az|self|apply_immediately|delete_on_termination|associate_public_ip_address|map_public_ip_on_launch)$`), asBool},
	{regexp.MustCompile(`(^|_)(port|days|seconds|count|size|capacity|timeout|period|periods|interval|threshold|priority|ttl|iops|storage)$|^(rule_no|rule_number|icmp_code|icmp_type)$`), as(cty.Number)},
	{regexp.MustCompile(`^(name|description|protocol|ip_protocol|status_code|matcher|http_redirect_code|http_error_code_returned_equals)$|_(id|version|port_range)$`), numberAsText},
	{regexp.MustCompile(`^ports$|_port_ranges$`), as(cty.List(cty.String))},
	{regexp.MustCompile(`^(policy|assume_role_policy)$`), ofKnownText(compactJSON)},
	{regexp.MustCompile(`^(security_groups|subnets|subnet_ids|availability_zones|source_ranges|vpc_zone_identifier)$|security_group_ids$`), asStringSet},
}

// attributeChanges starts with the exceptions to the conventions, and then remembers what they gave.
var attributeChanges = map[string]change{
	"aws_default_security_group.egress.protocol":                          ofKnownText(protocolName),
	"aws_default_security_group.ingress.protocol":                         ofKnownText(protocolName),
	"aws_elasticache_replication_group.at_rest_encryption_enabled":        as(cty.String),
	"aws_launch_template.block_device_mappings.ebs.delete_on_termination": as(cty.String),
	"aws_launch_template.block_device_mappings.ebs.encrypted":             as(cty.String),
	"aws_launch_template.network_interfaces.associate_public_ip_address":  as(cty.String),
	"aws_launch_template.network_interfaces.delete_on_termination":        as(cty.String),
	"aws_iam_group_policy.policy":                                         ofKnownText(versionFirst),
	"aws_iam_role.inline_policy.policy":                                   ofKnownText(versionFirst),
	"aws_iam_role_policy.policy":                                          ofKnownText(versionFirst),
	"aws_iam_user_policy.policy":                                          ofKnownText(versionFirst),
	"aws_key_pair.public_key":                                             ofKnownText(strings.TrimSpace),
	// Some versions of the provider plan a hash in place of the script.
	"aws_instance.user_data":                       asUnknown,
	"aws_launch_configuration.user_data":           asUnknown,
	"aws_lb_listener.default_action.redirect.port": as(cty.String),
	"aws_lb_target_group.health_check.port":        as(cty.String),
	"aws_security_group.egress.protocol":           ofKnownText(protocolName),
	"aws_security_group.ingress.protocol":          ofKnownText(protocolName),
	"aws_security_group_rule.protocol":             ofKnownText(protocolName),
}

// These are sets, or lists, wherever the pack reads them.
var (
	setNames = setOf(`access allow authorized_networks deny destination_port_ranges ebs_block_device egress grant ingress
		inline_policy listener managed_policy_arns members public_access_cidrs security_rule source_address_prefixes tag`)
	listNames = regexp.MustCompile(`cidr_blocks$|^(args|command|commands|ports|scratch_disk)$`)
)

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

// taggedTypes have tags or labels, whether or not any are written.
var taggedTypes = setOf(`aws_acm_certificate aws_alb aws_api_gateway_rest_api aws_api_gateway_stage aws_apigatewayv2_api
	aws_backup_vault aws_cloudfront_distribution aws_cloudtrail aws_cloudwatch_event_rule aws_cloudwatch_log_group
	aws_cloudwatch_metric_alarm aws_codebuild_project aws_cognito_user_pool aws_db_instance aws_db_option_group
	aws_db_parameter_group aws_db_subnet_group aws_default_security_group aws_docdb_cluster aws_dynamodb_table
	aws_ebs_snapshot aws_ebs_volume aws_ecr_repository aws_ecs_cluster aws_ecs_service aws_ecs_task_definition
	aws_efs_file_system aws_eip aws_eks_cluster aws_eks_node_group aws_elasticache_cluster
	aws_elasticache_replication_group aws_elasticsearch_domain aws_elb aws_flow_log aws_iam_instance_profile
	aws_iam_policy aws_iam_role aws_iam_user aws_instance aws_internet_gateway aws_key_pair aws_kinesis_stream aws_kms_key
	aws_lambda_function aws_launch_template aws_lb aws_lb_listener aws_lb_listener_rule aws_lb_target_group
	aws_msk_cluster aws_nat_gateway aws_neptune_cluster aws_network_acl aws_network_interface aws_opensearch_domain
	aws_rds_cluster aws_rds_cluster_instance aws_redshift_cluster aws_route53_zone aws_route_table aws_s3_bucket
	aws_s3_object aws_secretsmanager_secret aws_security_group aws_sfn_state_machine aws_sns_topic aws_sqs_queue
	aws_ssm_parameter aws_subnet aws_vpc aws_vpc_endpoint aws_vpc_security_group_egress_rule
	aws_vpc_security_group_ingress_rule
	azurerm_container_registry azurerm_cosmosdb_account azurerm_key_vault azurerm_kubernetes_cluster
	azurerm_linux_virtual_machine azurerm_log_analytics_workspace azurerm_managed_disk azurerm_mssql_database
	azurerm_mssql_server azurerm_network_interface azurerm_network_security_group azurerm_postgresql_flexible_server
	azurerm_public_ip azurerm_resource_group azurerm_storage_account azurerm_virtual_network azurerm_windows_virtual_machine
	google_bigquery_dataset google_compute_disk google_compute_instance google_pubsub_topic google_storage_bucket`)

// untaggedTypes have none. Of a type in neither set, it is unknown whether it has.
var untaggedTypes = setOf(`aws_autoscaling_group aws_ebs_encryption_by_default aws_iam_access_key aws_iam_group
	aws_iam_group_policy aws_iam_group_policy_attachment aws_iam_policy_attachment aws_iam_role_policy
	aws_iam_role_policy_attachment aws_iam_user_policy aws_iam_user_policy_attachment aws_kms_alias aws_lambda_permission
	aws_launch_configuration aws_lb_target_group_attachment aws_network_acl_rule aws_route aws_route53_record
	aws_route_table_association aws_s3_account_public_access_block aws_s3_bucket_acl aws_s3_bucket_cors_configuration
	aws_s3_bucket_lifecycle_configuration aws_s3_bucket_logging aws_s3_bucket_notification aws_s3_bucket_ownership_controls
	aws_s3_bucket_policy aws_s3_bucket_public_access_block aws_s3_bucket_server_side_encryption_configuration
	aws_s3_bucket_versioning aws_secretsmanager_secret_version aws_security_group_rule aws_sns_topic_policy
	aws_sns_topic_subscription aws_sqs_queue_policy aws_volume_attachment
	azurerm_network_security_rule azurerm_role_assignment azurerm_storage_container azurerm_subnet
	google_compute_firewall google_compute_network google_compute_subnetwork google_project_iam_member
	google_service_account`)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
