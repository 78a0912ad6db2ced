package main

import (
	"github.com/KeisukeYamashita/go-vcl/vcl"

	"policycheck/parsing"
)

const vclStringOrComment = `(?s:\{".*?"\}|""".*?"""|/\*.*?\*/)|"[^"\n]*"|(?:#|//).*`

func init() { parsing.Register("vcl", parseVCL) }

func parseVCL(input parsing.Request) (parsing.Parsed, error) {
	if line := unpairedBracket(input.Text, vclStringOrComment); line > 0 {
		return parsing.Parsed{}, parsing.Problem("a bracket has no partner", line)
	}
	value := map[string]any{}
	if faults := vcl.Decode([]byte(input.Text), &value); len(faults) > 0 {
		return parsing.Parsed{}, parsing.Problem("a syntax error", 0)
	}
	return parsing.AsJSON(value)
}
