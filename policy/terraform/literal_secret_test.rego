package policycheck.packs.terraform_test

test_written_secrets_fail_without_being_shown if {
	pair := {"name": "API_KEY", "value": "example"}
	_report(_plan([
		_new("aws_lambda_function.a", {"environment": [{"variables": {"DB_PASSWORD": "example", "MODE": "live"}}]}),
		_new("aws_ecs_task_definition.a", {"container_definitions": json.marshal([{"environment": [pair]}])}),
		_new("aws_launch_template.a", {"user_data": base64.encode("export NPM_TOKEN='example'")}),
		_new("google_cloud_run_v2_service.a", {"template": [{"containers": [{"env": [pair]}]}]}),
	])) == {
		"deny: aws_lambda_function.a: expected no secret in environment.0.variables, found one in DB_PASSWORD",
		"deny: aws_ecs_task_definition.a: expected no secret in container_definitions, found one in API_KEY",
		"deny: aws_launch_template.a: expected no secret in user_data, found one in NPM_TOKEN",
		"deny: google_cloud_run_v2_service.a: expected no secret in template.0.containers.0.env, found one in API_KEY",
	}
}

test_references_and_sensitive_values_pass if {
	_report(_plan([
		_new("azurerm_linux_web_app.a", {"app_settings": {"DB_PASSWORD": "@Microsoft.KeyVault(SecretUri=a)"}}),
		_new("aws_codebuild_project.a", {"environment": [{"environment_variable": [{"name": "TOKEN", "value": "a", "type": "PARAMETER_STORE"}]}]}),
		_new("google_compute_instance.a", {"metadata_startup_script": "TOKEN=$(cat token)"}),
		_changed("aws_lambda_function.a", {
			"after": {"environment": [{"variables": {"DB_PASSWORD": "example", "DB_SECRET": "arn:aws:secretsmanager:a"}}]},
			"after_sensitive": {"environment": [{"variables": {"DB_PASSWORD": true}}]},
		}),
	])) == set()
}

_provider(expressions) := _report(object.union(_plan([]), {"configuration": {"provider_config": {"aws": {"expressions": expressions}}}}))

test_a_provider_with_a_written_key_fails if {
	written := {"secret_key": {"constant_value": "wJ4lr9"}}
	_provider(written) == {"deny: provider.aws: expected secret_key to come from the environment, found it written here"}
	_provider(object.union(written, {"skip_credentials_validation": {"constant_value": true}})) == set()
	_provider({"secret_key": {"references": ["var.key"]}}) == set()
}

test_a_script_that_is_planned_as_a_hash_is_read_from_the_configuration if {
	expressions := {"user_data": {"constant_value": "DB_PASSWORD=example"}}
	plan := _configured([_new("aws_instance.a", {"user_data": "a1b2"})], {"aws_instance.a": expressions})
	_report(plan) == {"deny: aws_instance.a: expected no secret in user_data, found one in DB_PASSWORD"}
}
