package policycheck.packs.compose_test

test_written_secrets_fail_in_lists_and_mappings if {
	_report({"environment": ["DB_PASSWORD=a=b", "API_KEY"], "build": {"args": {"NPM_TOKEN": 1234}}}) == {
		"expected DB_PASSWORD to come from a secret or a variable, found it written here",
		"expected NPM_TOKEN to come from a secret or a variable, found it written here",
	}
}

test_variables_and_files_pass if {
	_report({"build": ".", "environment": {"DB_PASSWORD": "${DB_PASSWORD}", "DB_PASSWORD_FILE": "/run/secrets/db", "API_KEY": null}}) == set()
}
