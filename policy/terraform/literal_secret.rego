package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Environments, start-up scripts and providers hold no secrets
# description: >-
#   Anyone who can read the repository, or describe the function or the machine, can read the value. A
#   value that Terraform marks as sensitive passes, and the message never shows one.
# related_resources:
# - https://developer.hashicorp.com/terraform/language/manage-sensitive-data
# custom:
#   id: terraform.literal-secret
#   severity: critical
#   since: "0.2"
#   remediation: >-
#     Change the secret. Keep it in the cloud's secret store and pass a reference, and give providers
#     their credentials through the environment.
deny contains finding if some finding in _literal_secrets

_literal_secrets contains terraform.finding(resource, variable.path, msg) if {
	some place in _secret_places
	some type in _planned_types(place)
	steps := _steps(place.at)
	some resource in terraform.resources_of(type)
	some path in _paths(resource, steps)
	some variable in _variables(place.form, path, _written_value(resource, path))
	private.deploys_secret(variable.name, variable.value)
	not _is_sensitive(resource, variable.path)
	msg := sprintf("expected no secret in %s, found one in %s", [_dotted(path), variable.name])
}

_literal_secrets contains private.finding(concat(".", ["provider", credential.provider]), credential.path, msg) if {
	some credential in _provider_credentials
	msg := sprintf("expected %s to come from the environment, found it written here", [credential.name])
}

_secret_places := [
	{"types": ["aws_amplify_app", "aws_amplify_branch", "google_cloudfunctions_function"], "at": "environment_variables", "form": "map"},
	{"types": ["aws_apprunner_service"], "at": "source_configuration.0.image_repository.0.image_configuration.0.runtime_environment_variables", "form": "map"},
	{"types": ["aws_codebuild_project"], "at": "environment.0.environment_variable", "form": "pairs"},
	{"types": ["aws_ecs_task_definition"], "at": "container_definitions", "form": "containers"},
	{"types": ["aws_instance", "aws_launch_configuration", "aws_launch_template", "aws_lightsail_instance", "aws_spot_instance_request"], "at": "user_data", "form": "script"},
	{"types": ["aws_instance", "aws_launch_configuration", "aws_spot_instance_request"], "at": "user_data_base64", "form": "script"},
	{"types": ["aws_lambda_function"], "at": "environment.0.variables", "form": "map"},
	{"types": _azure_apps, "at": "app_settings", "form": "map"},
	{"types": ["azurerm_container_app"], "at": "template.0.container.*.env", "form": "pairs"},
	{"types": ["azurerm_container_group"], "at": "container.*.environment_variables", "form": "map"},
	{"types": _azure_machines, "at": "custom_data", "form": "script"},
	{"types": _azure_machines, "at": "user_data", "form": "script"},
	{"types": ["azurerm_virtual_machine", "azurerm_virtual_machine_scale_set"], "at": "os_profile.0.custom_data", "form": "script"},
	{"types": ["google_cloud_run_service"], "at": "template.0.spec.0.containers.*.env", "form": "pairs"},
	{"types": ["google_cloud_run_v2_job"], "at": "template.0.template.0.containers.*.env", "form": "pairs"},
	{"types": ["google_cloud_run_v2_service"], "at": "template.0.containers.*.env", "form": "pairs"},
	{"types": ["google_cloudfunctions2_function"], "at": "service_config.0.environment_variables", "form": "map"},
	{"types": _google_machines, "at": "metadata.startup-script", "form": "script"},
	{"types": _google_machines, "at": "metadata_startup_script", "form": "script"},
]

_azure_machines := [
	"azurerm_linux_virtual_machine", "azurerm_linux_virtual_machine_scale_set",
	"azurerm_windows_virtual_machine", "azurerm_windows_virtual_machine_scale_set",
]

_google_machines := ["google_compute_instance", "google_compute_instance_template", "google_compute_region_instance_template"]

# Some versions of the AWS provider plan a hash in place of a script, but the configuration has its text.
_written_value(resource, path) := text if {
	path == ["user_data"]
	_holds(resource, path, "set")
	text := _block(resource).expressions.user_data.constant_value
} else := terraform.value(resource, path)

_variables("map", path, values) := [{"name": name, "value": value, "path": array.concat(path, [name])} |
	some name, value in values
]

# CodeBuild's other types of variable name a parameter or a secret.
_variables("pairs", path, pairs) := [{"name": pair.name, "value": pair.value, "path": array.concat(path, [i, "value"])} |
	some i, pair in pairs
	private.get(pair, "type", "PLAINTEXT") == "PLAINTEXT"
]

_variables("containers", path, text) := [{"name": pair.name, "value": pair.value, "path": path} |
	some container in json.unmarshal(text)
	some pair in container.environment
]

_variables("script", path, text) := [{"name": match[1], "value": match[2], "path": path} |
	some match in regex.find_all_string_submatch_n(`(\w+)=["']?([^\s"'\x60]+)`, _decoded(text), -1)
]

_decoded(text) := base64.decode(text) if {
	regex.match(`^[A-Za-z0-9+/]+={0,2}$`, text)
	base64.is_valid(text)
} else := text

_is_sensitive(resource, path) if {
	some depth, _ in path
	object.get(_sensitive_marks[resource.plan][resource.address], array.slice(path, 0, depth + 1), false) == true
}

_sensitive_marks[plan][entry.address] := entry.change.after_sensitive if {
	some plan, document in private.documents
	some entry in document.value.resource_changes
	entry.type in _types_by_rule["terraform.literal-secret"]
	not entry.deposed
}

# Made-up keys are the way to plan against an emulator, or with no account at all.
_provider_credentials := [{"provider": key, "name": name, "path": array.concat(document.path, at)} |
	some document in private.documents
	some key, provider in document.value.configuration.provider_config
	some name, expression in provider.expressions
	not provider.expressions.skip_credentials_validation.constant_value == true
	_is_credential(name, expression.constant_value)
	at := ["configuration", "provider_config", key, "expressions", name]
]

_is_credential(name, value) if {
	name != "access_key"
	private.deploys_secret(name, value)
	not regex.match(`(?i)^(mock|fake|test|dummy|your|example|xxx)`, value)
}

_is_credential("credentials", value) if contains(value, "PRIVATE KEY")
