package main

import (
	"regexp"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

// A doubt tells whether a plan may have something else in place of a known value. It gets the values around it too.
type doubt func(value cty.Value, block map[string]cty.Value) bool

// doubtOf gives nil for a place whose values can be trusted.
func doubtOf(place string, known attribute) doubt {
	short := shortPlace(place)
	if always[short] {
		return func(cty.Value, map[string]cty.Value) bool { return true }
	}
	for _, each := range conditions {
		if each.places[short] {
			return func(_ cty.Value, block map[string]cty.Value) bool {
				other, _ := memberOrNull(block, each.other).Unmark()
				text, _ := textOf(other)
				return !other.IsKnown() || !slices.Contains(each.values, text)
			}
		}
	}
	isComputed, mayBeJSON := known.kind == "computed", known.rewrite == nil && jsonNames.MatchString(place)
	if !isComputed && !mayBeJSON {
		return nil
	}
	return func(value cty.Value, _ map[string]cty.Value) bool {
		text, isText := textOf(value)
		// Providers also differ in which characters of JSON they escape.
		return isText && (isComputed && text == "" || mayBeJSON && (compactJSON(text) != text || strings.Contains(text, `\u00`)))
	}
}

// Providers make much of the JSON under these names compact, but not all.
var jsonNames = regexp.MustCompile(`[._](policy|policies|json|body|document|pattern|schema|template|manifest|configuration|definition|rules|conditions|passthrough|info|service_data)$|^aws_(codecommit|connect|organizations|redshift)_.*content$`)

// A plan has a hash for these, or a form of the provider's own, or nothing if they are the default.
var always = setOf(`apigatewayv2_integration.passthrough_behavior batch_job_definition.container_properties
	batch_job_definition.ecs_properties batch_job_definition.node_properties ecs_task_definition.container_definitions
	iam_server_certificate.private_key instance.user_data launch_configuration.user_data launch_template.default_version
	spot_fleet_request.launch_specification.user_data spot_instance_request.user_data`)

// A plan has these attributes only if the other one has one of the values, where "" stands for none.
var conditions = []struct {
	other  string
	values []string
	places map[string]bool
}{
	{"load_balancer_type", []string{"", "application"}, setOf(`lb.client_keep_alive lb.desync_mitigation_mode
		lb.drop_invalid_header_fields lb.enable_http2 lb.enable_tls_version_and_cipher_suite_headers lb.enable_waf_fail_open
		lb.enable_xff_client_port lb.idle_timeout lb.preserve_host_header lb.xff_header_processing_mode`)},
	{"load_balancer_type", []string{"network"}, setOf(`lb.dns_record_client_routing_policy
		lb.enforce_security_group_inbound_rules_on_private_link_traffic`)},
	{"load_balancer_type", []string{"network", "gateway"}, setOf(`lb.enable_cross_zone_load_balancing`)},
	{"enabled", []string{"true"}, setOf(`dynamodb_table.point_in_time_recovery.recovery_period_in_days
		dynamodb_table.ttl.attribute_name lb.access_logs.bucket lb.access_logs.prefix lb.connection_logs.bucket
		lb.connection_logs.prefix`)},
	{"dedicated_master_enabled", []string{"true"}, setOf(`elasticsearch_domain.cluster_config.dedicated_master_count
		elasticsearch_domain.cluster_config.dedicated_master_type opensearch_domain.cluster_config.dedicated_master_count
		opensearch_domain.cluster_config.dedicated_master_type`)},
	{"custom_endpoint_enabled", []string{"true"}, setOf(`elasticsearch_domain.domain_endpoint_options.custom_endpoint
		elasticsearch_domain.domain_endpoint_options.custom_endpoint_certificate_arn
		opensearch_domain.domain_endpoint_options.custom_endpoint
		opensearch_domain.domain_endpoint_options.custom_endpoint_certificate_arn`)},
	{"volume_type", []string{"gp3", "io1", "io2"}, setOf(`instance.ebs_block_device.iops instance.root_block_device.iops
		spot_instance_request.ebs_block_device.iops spot_instance_request.root_block_device.iops`)},
	{"volume_type", []string{"gp3"}, setOf(`instance.ebs_block_device.throughput instance.root_block_device.throughput
		spot_instance_request.ebs_block_device.throughput spot_instance_request.root_block_device.throughput`)},
	{"type", []string{"forward"}, setOf(`lb_listener.default_action.target_group_arn lb_listener_rule.action.target_group_arn`)},
}
