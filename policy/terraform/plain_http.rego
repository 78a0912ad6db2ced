package policycheck.packs.terraform

# METADATA
# title: Listeners and web apps do not serve plain HTTP
# description: Over plain HTTP, passwords and cookies can be read, and responses changed, on the way.
# related_resources:
# - https://docs.aws.amazon.com/elasticloadbalancing/latest/application/create-https-listener.html
# custom:
#   id: terraform.plain-http
#   severity: high
#   since: "0.2"
#   remediation: >-
#     Serve HTTPS, and let HTTP only redirect to it. If TLS ends at something in front, waive the finding.
deny contains finding if some finding in _breaches["plain-http"]

_expectations["plain-http"] := [
	{
		"types": ["aws_alb_listener", "aws_lb_listener"],
		"at": "protocol",
		"refuses": ["HTTP"],
		"expects": "HTTPS, or a redirect to it",
		"unless": {"default_action.0.redirect.0.protocol": ["HTTPS"]},
	},
	# With no protocol, a listener serves HTTP unless it has a certificate. A gateway's listener has no port.
	{
		"types": ["aws_alb_listener", "aws_lb_listener"],
		"at": "certificate_arn",
		"needs": true,
		"only": {"port": "set", "protocol": [null]},
		"unless": {"default_action.0.redirect.0.protocol": ["HTTPS"]},
	},
	{
		"types": ["aws_cloudfront_distribution"],
		"at": "default_cache_behavior.0.viewer_protocol_policy",
		"wants": ["redirect-to-https", "https-only"],
	},
	{
		"types": ["aws_cloudfront_distribution"],
		"at": "ordered_cache_behavior.*.viewer_protocol_policy",
		"wants": ["redirect-to-https", "https-only"],
	},
	{"types": ["aws_elb"], "at": "listener.*.lb_protocol", "refuses": ["http"], "expects": "https"},
	{
		"types": ["aws_elasticsearch_domain", "aws_opensearch_domain"],
		"at": "domain_endpoint_options.0.enforce_https",
		"wants": [true],
	},
	# The provider enforces HTTPS by default only within this block. Without it, the service also takes HTTP.
	{"types": ["aws_elasticsearch_domain", "aws_opensearch_domain"], "at": "domain_endpoint_options", "needs": true},
	{
		"types": ["azurerm_application_gateway"],
		"at": "http_listener.*.protocol",
		"wants": ["Https"],
		"unless": {"redirect_configuration": "set"},
	},
	{"types": _azure_apps, "at": "https_only", "wants": [true], "default": false},
	{"types": _azure_apps, "at": "site_config.0.ftps_state", "wants": ["Disabled", "FtpsOnly"]},
	{"types": ["google_cloudfunctions_function"], "at": "https_trigger_security_level", "wants": ["SECURE_ALWAYS"]},
]

_azure_apps := [
	"azurerm_app_service",
	"azurerm_app_service_slot",
	"azurerm_function_app",
	"azurerm_function_app_flex_consumption",
	"azurerm_function_app_slot",
	"azurerm_linux_function_app",
	"azurerm_linux_function_app_slot",
	"azurerm_linux_web_app",
	"azurerm_linux_web_app_slot",
	"azurerm_logic_app_standard",
	"azurerm_windows_function_app",
	"azurerm_windows_function_app_slot",
	"azurerm_windows_web_app",
	"azurerm_windows_web_app_slot",
]
