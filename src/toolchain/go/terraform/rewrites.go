package main

import (
	"encoding/json"
	"regexp"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

// Providers spell some texts in their own way. This file has what the AWS provider was seen to do, when each of its
// resource types was planned with texts in mixed case, with spaces, and in JSON.

// A change is what a provider does to the value of an attribute.
type change func(cty.Value) cty.Value

var (
	secretNames  = regexp.MustCompile(`(^|_)(password|secret|secret_string|secret_data|secret_key|private_key|auth_token|connection_string)$`)
	compactNames = regexp.MustCompile(`^aws_.*\.((access_|assume_role_|delivery_|filter_|inline_|redrive_|redrive_allow_|repository_)?policy|access_policies|dashboard_body)$`)
)

// rewriteOf gives nil for a place whose values stay as they are, or may be rewritten in a way that is not known.
func rewriteOf(place string) change {
	short := shortPlace(place)
	for _, each := range rewrites {
		if each.places[short] {
			return ofKnownText(each.rewrite)
		}
	}
	switch {
	case secretNames.MatchString(place[strings.LastIndex(place, ".")+1:]):
		return secret
	case compactNames.MatchString(place) && !policiesAsWritten[short]:
		return ofKnownText(compactJSON)
	}
	return nil
}

// shortPlace leaves out `aws_`, and gives the types that start with `aws_alb` their other name.
func shortPlace(place string) string {
	if rest, isAlias := strings.CutPrefix(place, "aws_alb"); isAlias {
		return "lb" + rest
	}
	return strings.TrimPrefix(place, "aws_")
}

var rewrites = []struct {
	rewrite func(string) string
	places  map[string]bool
}{
	{versionFirst, setOf(`iam_group_policy.policy iam_role.inline_policy.policy iam_role_policy.policy iam_user_policy.policy`)},
	{protocolName, setOf(`default_security_group.egress.protocol default_security_group.ingress.protocol
		security_group.egress.protocol security_group.ingress.protocol security_group_rule.protocol`)},
	{domainName, setOf(`route53_record.alias.name route53_record.name route53_traffic_policy_instance.name route53_zone.name`)},
	{withoutLastDot, setOf(`route53_resolver_rule.domain_name ses_email_identity.email`)},
	{strings.TrimSpace, setOf(`cloudwatch_log_metric_filter.pattern iam_server_certificate.certificate_body
		iam_server_certificate.certificate_chain key_pair.public_key`)},
	{strings.ToLower, setOf(`batch_job_definition.retry_strategy.evaluate_on_exit.action dax_cluster.cluster_name
		dax_cluster.maintenance_window db_instance.engine db_instance.maintenance_window
		dms_endpoint.s3_settings.canned_acl_for_objects dms_endpoint.s3_settings.date_partition_delimiter
		dms_endpoint.s3_settings.date_partition_sequence dms_s3_endpoint.canned_acl_for_objects
		dms_s3_endpoint.date_partition_sequence docdb_cluster.preferred_maintenance_window
		docdb_cluster_instance.preferred_maintenance_window elasticache_cluster.cluster_id
		elasticache_cluster.maintenance_window elasticache_parameter_group.name
		elasticache_replication_group.maintenance_window elasticache_replication_group.replication_group_id
		elasticache_subnet_group.name emrserverless_application.type neptune_cluster.preferred_maintenance_window
		neptune_cluster_instance.preferred_maintenance_window rds_cluster.preferred_maintenance_window
		rds_cluster_instance.preferred_maintenance_window redshift_cluster.preferred_maintenance_window
		waf_regex_match_set.regex_match_tuple.field_to_match.data
		wafregional_regex_match_set.regex_match_tuple.field_to_match.data
		wafregional_sql_injection_match_set.sql_injection_match_tuple.field_to_match.data`)},
	{strings.ToUpper, setOf(`appsync_datasource.type batch_compute_environment.compute_resources.allocation_strategy
		batch_compute_environment.compute_resources.type batch_compute_environment.state batch_compute_environment.type
		dms_s3_endpoint.compression_type dms_s3_endpoint.date_partition_delimiter dynamodb_table.stream_view_type
		lb_listener.protocol lb_target_group.health_check.protocol lb_target_group.protocol_version
		route53_health_check.type vpclattice_target_group.config.health_check.protocol_version
		vpclattice_target_group.config.protocol_version`)},
}

var policiesAsWritten = setOf(`dynamodb_resource_policy.policy ecr_lifecycle_policy.policy kinesis_resource_policy.policy
	kms_replica_external_key.policy kms_replica_key.policy opensearchserverless_access_policy.policy
	opensearchserverless_lifecycle_policy.policy opensearchserverless_security_policy.policy
	s3control_access_grants_instance_resource_policy.policy`)

func secret(value cty.Value) cty.Value {
	if value.Type() != cty.String {
		return value
	}
	return value.Mark(sensitive)
}

func ofKnownText(rewrite func(string) string) change {
	return func(value cty.Value) cty.Value {
		if text, isText := textOf(value); isText {
			return cty.StringVal(rewrite(text)).WithSameMarks(value)
		}
		return value
	}
}

func compactJSON(text string) string {
	var value any
	if json.Unmarshal([]byte(text), &value) != nil {
		return text
	}
	compact, _ := json.Marshal(value)
	return string(compact)
}

// Inline IAM policies are compact too, but start with their version.
func versionFirst(text string) string {
	compact := compactJSON(text)
	if rest, hasVersion := strings.CutSuffix(compact, `,"Version":"2012-10-17"}`); hasVersion {
		return `{"Version":"2012-10-17",` + rest[1:] + "}"
	}
	return compact
}

func protocolName(text string) string {
	if name, isKnown := map[string]string{"all": "-1", "1": "icmp", "6": "tcp", "17": "udp", "58": "icmpv6"}[strings.ToLower(text)]; isKnown {
		return name
	}
	return strings.ToLower(text)
}

func domainName(text string) string { return strings.ToLower(withoutLastDot(text)) }

func withoutLastDot(text string) string { return strings.TrimSuffix(text, ".") }
