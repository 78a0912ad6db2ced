// The OPA bridge: the parts of policycheck that need OPA's Go API. Each file registers its own operations.
package main

import (
	// Wasm has no system time zone database.
	_ "time/tzdata"
)

func main() {}
