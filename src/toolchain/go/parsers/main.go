// The common input formats whose meaning is that of a Go library. Each file registers its own.
package main

import (
	"strings"

	"policycheck/parsing"
)

type (
	request = parsing.Request
	parsed  = parsing.Parsed
)

var (
	register        = parsing.Register
	asJSON          = parsing.AsJSON
	problem         = parsing.Problem
	beforeQuotation = parsing.BeforeQuotation
	errExpansion    = parsing.ErrExpansion
	errNesting      = parsing.ErrNesting
)

// lineOf gives the number of the first line that is `content`, or 0.
func lineOf(text, content string) int {
	for index, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) == strings.TrimSpace(content) {
			return index + 1
		}
	}
	return 0
}

func main() {}
