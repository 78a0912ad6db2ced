package policycheck.packs.compose

import data.policycheck.private

# METADATA
# title: Environments and build arguments hold no secrets
# description: >-
#   The value is in the repository, and anyone who can inspect the container can read it. The message
#   never shows it.
# related_resources:
# - https://docs.docker.com/compose/how-tos/use-secrets/
# custom:
#   id: compose.literal-secret
#   severity: critical
#   since: "0.2"
#   remediation: >-
#     Change the secret. Use `secrets`, or a variable such as `${DB_PASSWORD}` from a file that is not
#     committed.
deny contains _finding(service, array.concat(at, [key]), msg) if {
	some service in _services
	some at in [["environment"], ["build", "args"]]
	some key, entry in object.get(service.value, at, [])
	[name, value] := _variable(key, entry)
	private.deploys_secret(name, value)
	msg := sprintf("expected %s to come from a secret or a variable, found it written here", [name])
}

# Variables are either a mapping, or a list of NAME=value.
_variable(key, entry) := [key, entry] if {
	is_string(key)
} else := [substring(entry, 0, at), substring(entry, at + 1, -1)] if {
	at := indexof(entry, "=")
	at > 0
}
