package main

import (
	"encoding/json"

	"policycheck/abi"
)

const warmUpPolicy = `package warm

# METADATA
# title: A rule
# custom: {id: rule}
deny contains sprintf("%s", [name]) if {
	some name, value in input.items
	not known(value)
}

known(value) if count(value) > 0
`

// Go and OPA build many tables at their first use. The build's snapshot is taken after this, so it holds them.
// Files are initialised in the order of their names, so the operations are registered by now.
func init() {
	request, _ := json.Marshal(compileRequest{
		policy:      policy{Sources: []source{{Path: "warm.rego", Text: warmUpPolicy}}},
		Entrypoints: []entrypoint{{Name: "deny", Ref: "data.warm.deny"}},
	})
	abi.WarmUp("outline", request)
	abi.WarmUp("compile", request)
}
