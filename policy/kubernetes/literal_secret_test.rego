package policycheck.packs.kubernetes_test

test_written_secrets_fail_without_being_shown if {
	_report(_container({"env": [{"name": "DB_PASSWORD", "value": "example"}]})) == {"deny: Pod/web container app: expected DB_PASSWORD to come from a Secret, found it written here"}
	_report(_object("v1", "ConfigMap", {"data": {"url": "postgres://me:example@db"}})) == {"deny: ConfigMap/web: expected url to come from a Secret, found it written here"}
}

test_references_to_secrets_pass if {
	_report(_container({"env": [
		{"name": "DB_PASSWORD", "valueFrom": {"secretKeyRef": {"name": "db", "key": "password"}}},
		{"name": "API_TOKEN", "value": "$(OTHER)"},
		{"name": "TLS_SECRET", "value": "web-tls"},
		{"name": "API_KEY", "value": "vault:secret/data/web#key"},
	]})) == set()
}
