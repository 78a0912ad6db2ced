package policycheck.packs.terraform

# METADATA
# title: Endpoints require TLS 1.2
# description: >-
#   TLS 1.0 and 1.1 have known weaknesses and are deprecated. Several services still accept them by
#   default.
# related_resources:
# - https://www.rfc-editor.org/rfc/rfc8996
# custom:
#   id: terraform.old-tls
#   severity: medium
#   since: "0.2"
#   remediation: Choose a policy or a minimum version of TLS 1.2 or later.
deny contains finding if some finding in _breaches["old-tls"]

_expectations["old-tls"] := [
	{
		"types": ["aws_alb_listener", "aws_lb_listener"],
		"at": "ssl_policy",
		"refuses_pattern": `^ELBSecurityPolicy-(20\d\d-|FS-2018|(TLS|TLS13|FS)-1-[01]-)`,
		"expects": "a policy of TLS 1.2 or later",
		"default": "ELBSecurityPolicy-2016-08",
		"only": {"protocol": ["HTTPS", "TLS"]},
	},
	{
		"types": ["aws_api_gateway_domain_name"],
		"at": "security_policy",
		"refuses": ["TLS_1_0"],
		"expects": "TLS 1.2 or later",
	},
	# With CloudFront's own certificate, the version cannot be chosen.
	{
		"types": ["aws_cloudfront_distribution"],
		"at": "viewer_certificate.0.minimum_protocol_version",
		"refuses": ["SSLv3", "TLSv1", "TLSv1_2016", "TLSv1.1_2016"],
		"expects": "TLS 1.2 or later",
		"default": "TLSv1",
		"unless": {"viewer_certificate.0.cloudfront_default_certificate": [true]},
	},
	{
		"types": ["aws_elasticsearch_domain", "aws_opensearch_domain"],
		"at": "domain_endpoint_options.0.tls_security_policy",
		"refuses": ["Policy-Min-TLS-1-0-2019-07"],
		"expects": "TLS 1.2 or later",
	},
	{
		"types": ["aws_cloudsearch_domain"],
		"at": "endpoint_options.0.tls_security_policy",
		"refuses": ["Policy-Min-TLS-1-0-2019-07"],
		"expects": "TLS 1.2 or later",
	},
	{
		"types": ["azurerm_application_gateway"],
		"at": "ssl_policy.0.min_protocol_version",
		"refuses": ["TLSv1_0", "TLSv1_1"],
		"expects": "TLS 1.2 or later",
	},
	{"types": _azure_apps, "at": "site_config.0.min_tls_version", "refuses": ["1.0", "1.1"], "expects": "TLS 1.2 or later"},
	{
		"types": _azure_apps,
		"at": "site_config.0.minimum_tls_version",
		"refuses": ["1.0", "1.1"],
		"expects": "TLS 1.2 or later",
	},
	{
		"types": ["azurerm_cosmosdb_account"],
		"at": "minimal_tls_version",
		"refuses": ["Tls", "Tls11"],
		"expects": "TLS 1.2 or later",
	},
	{
		"types": [
			"azurerm_eventhub_namespace", "azurerm_mssql_managed_instance", "azurerm_mssql_server",
			"azurerm_redis_cache", "azurerm_servicebus_namespace",
		],
		"at": "minimum_tls_version",
		"refuses": ["1.0", "1.1", "Disabled"],
		"expects": "TLS 1.2 or later",
	},
	{
		"types": ["azurerm_mariadb_server", "azurerm_mysql_server", "azurerm_postgresql_server"],
		"at": "ssl_minimal_tls_version_enforced",
		"refuses": ["TLS1_0", "TLS1_1", "TLSEnforcementDisabled"],
		"expects": "TLS 1.2 or later",
		"unless": {"ssl_enforcement_enabled": [false]},
	},
	{
		"types": ["google_compute_region_ssl_policy", "google_compute_ssl_policy"],
		"at": "min_tls_version",
		"refuses": ["TLS_1_0", "TLS_1_1"],
		"expects": "TLS 1.2 or later",
		"default": "TLS_1_0",
		"unless": {"profile": ["RESTRICTED"]},
	},
]
