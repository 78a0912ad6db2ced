package main

# Change or replace this example. `input` is one document; run `policycheck parse FILE` to see it.
# A `deny` rule fails the check, and a `warn` rule only prints a warning.

# METADATA
# title: Objects are not put in the default namespace
# custom:
#   id: main.default-namespace
#   severity: low
#   remediation: Give the application a namespace of its own.
deny contains msg if {
	input.metadata.namespace == "default"
	msg := sprintf("%s is in the default namespace", [object.get(input, "kind", "this object")])
}
