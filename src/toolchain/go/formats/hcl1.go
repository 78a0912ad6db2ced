package main

import (
	"github.com/hashicorp/hcl"

	"policycheck/parsing"
)

func init() { parsing.Register("hcl1", parseHCL1) }

func parseHCL1(input parsing.Request) (parsing.Parsed, error) {
	var value any
	err := hcl.Unmarshal([]byte(input.Text), &value)
	if err == nil {
		return parsing.AsJSON(value)
	}
	return parsing.Parsed{}, parsing.Problem("a syntax error", numberIn(err.Error(), `^At (\d+):`))
}
