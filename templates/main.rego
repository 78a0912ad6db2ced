package main

# An example to change or replace. `input` is one document: `policycheck parse FILE` prints it.
# A `deny` rule fails the check, and a `warn` rule only reports.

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
