package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: Roles and resource policies do not trust everyone
# description: >-
#   With a principal of `*` and no condition, any AWS account can assume the role or use the key, queue,
#   topic or secret.
# related_resources:
# - https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_policies_elements_principal.html
# custom:
#   id: terraform.iam-public-principal
#   severity: critical
#   since: "0.1"
#   remediation: >-
#     Name the principals, or add a condition such as `aws:PrincipalOrgID` or `aws:SourceArn`.
deny contains terraform.finding(resource, [attribute], _public_message(statement)) if {
	some type in _types
	attribute := _resource_policies[type]
	some resource in terraform.resources_of(type)
	some statement in _allow_statements(resource, [attribute])
	_is_public(statement)
	not _is_carried_over(resource, attribute)
	not _is_guarded_otherwise(resource)
}

_unknown contains _in_doubt(resource, [attribute], "iam-public-principal") if {
	some type in _types
	attribute := _resource_policies[type]
	some resource in terraform.resources_of(type)
	_is_pending(resource, attribute)
	not _settles(resource, [attribute], "principals")
	not _is_guarded_otherwise(resource)
}

# An open policy is the usual way to leave a search domain's access to its VPC, or to its own users and roles.
_is_guarded_otherwise(resource) if _is_guarded_domain(resource)

_is_guarded_otherwise(policy) if {
	endswith(policy.type, "search_domain_policy")
	some domain in terraform.resources_of(trim_suffix(policy.type, "_policy"))
	domain.values.domain_name == policy.values.domain_name
	_is_guarded_domain(domain)
}

_is_guarded_domain(domain) if domain.values.vpc_options[0]

_is_guarded_domain(domain) if domain.values.advanced_security_options[0].enabled == true

_resource_policies := {
	"aws_acmpca_policy": "policy",
	"aws_backup_vault_policy": "policy",
	"aws_cloudsearch_domain_service_access_policy": "access_policy",
	"aws_cloudwatch_event_bus_policy": "policy",
	"aws_cloudwatch_log_destination_policy": "access_policy",
	"aws_cloudwatch_log_resource_policy": "policy_document",
	"aws_codeartifact_domain_permissions_policy": "policy_document",
	"aws_codeartifact_repository_permissions_policy": "policy_document",
	"aws_codebuild_resource_policy": "policy",
	"aws_dynamodb_resource_policy": "policy",
	"aws_ecr_registry_policy": "policy",
	"aws_ecr_repository_policy": "policy",
	"aws_elasticsearch_domain": "access_policies",
	"aws_elasticsearch_domain_policy": "access_policies",
	"aws_glacier_vault": "access_policy",
	"aws_glue_resource_policy": "policy",
	"aws_iam_role": "assume_role_policy",
	"aws_kinesis_resource_policy": "policy",
	"aws_kms_external_key": "policy",
	"aws_kms_key": "policy",
	"aws_kms_key_policy": "policy",
	"aws_kms_replica_external_key": "policy",
	"aws_kms_replica_key": "policy",
	"aws_media_store_container_policy": "policy",
	"aws_msk_cluster_policy": "policy",
	"aws_networkfirewall_resource_policy": "policy",
	"aws_oam_sink_policy": "policy",
	"aws_opensearch_domain": "access_policies",
	"aws_opensearch_domain_policy": "access_policies",
	"aws_redshift_resource_policy": "policy",
	"aws_redshiftserverless_resource_policy": "policy",
	"aws_s3_access_point": "policy",
	"aws_s3control_access_grants_instance_resource_policy": "policy",
	"aws_s3control_access_point_policy": "policy",
	"aws_s3control_bucket_policy": "policy",
	"aws_s3control_object_lambda_access_point_policy": "policy",
	"aws_s3tables_table_bucket_policy": "resource_policy",
	"aws_s3tables_table_policy": "resource_policy",
	"aws_sagemaker_model_package_group_policy": "resource_policy",
	"aws_schemas_registry_policy": "policy",
	"aws_secretsmanager_secret": "policy",
	"aws_secretsmanager_secret_policy": "policy",
	"aws_ses_identity_policy": "policy",
	"aws_sesv2_email_identity_policy": "policy",
	"aws_sns_topic": "policy",
	"aws_sns_topic_policy": "policy",
	"aws_sqs_queue": "policy",
	"aws_sqs_queue_policy": "policy",
	"aws_vpclattice_resource_policy": "policy",
	"aws_xray_resource_policy": "policy_document",
}
