package main

import (
	"regexp"
	"unicode/utf8"

	"github.com/KeisukeYamashita/go-vcl/vcl"

	"policycheck/parsing"
)

const vclStringOrComment = `(?s:\{".*?"\}|""".*?"""|/\*.*?\*/)|"[^"\n]*"|(?:#|//).*`

func init() { parsing.Register("vcl", parseVCL) }

func parseVCL(input parsing.Request) (parsing.Parsed, error) {
	if line := unpairedBracket(input.Text, vclStringOrComment); line > 0 {
		return parsing.Parsed{}, parsing.Problem("a bracket has no partner", line)
	}
	// The library would take such a character, a no-break space for one, for the name of a declaration.
	for _, span := range regexp.MustCompile(vclStringOrComment+`|[^[:ascii:]]`).FindAllStringIndex(input.Text, -1) {
		if input.Text[span[0]] >= utf8.RuneSelf {
			return parsing.Parsed{}, parsing.Problem("only a string or comment may hold more than ASCII", lineAt(input.Text, span[0]))
		}
	}
	value := map[string]any{}
	if faults := vcl.Decode([]byte(input.Text), &value); len(faults) > 0 {
		return parsing.Parsed{}, parsing.Problem("a syntax error", 0)
	}
	return parsing.AsJSON(value)
}
