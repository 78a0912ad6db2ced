package main

import (
	"fmt"
	"strings"

	"github.com/hmarr/codeowners"

	"policycheck/parsing"
)

func init() { parsing.Register("codeowners", parseCodeowners) }

func parseCodeowners(input parsing.Request) (parsing.Parsed, error) {
	// The library stops without an error at a line that is too long for its scanner.
	for index, line := range strings.Split(input.Text, "\n") {
		if len(line) >= 64*1024 {
			return parsing.Parsed{}, parsing.Problem("a line is longer than the limit of 64 KB", index+1)
		}
	}
	written, err := codeowners.ParseFile(strings.NewReader(input.Text))
	if err != nil {
		const expected = "expected a pattern, then owners such as @name, @org/team or an email address"
		return parsing.Parsed{}, parsing.Problem(expected, numberIn(err.Error(), `^line (\d+)`))
	}
	var rules []any
	lines := map[string]int{}
	for index, rule := range written {
		owners := []any{}
		for _, owner := range rule.Owners {
			owners = append(owners, map[string]string{"type": owner.Type, "value": owner.Value})
		}
		rules = append(rules, map[string]any{
			"pattern": rule.RawPattern(), "owners": owners, "comment": rule.Comment, "lineNumber": rule.LineNumber,
		})
		lines[fmt.Sprint("rules/", index)] = rule.LineNumber
	}
	result, err := parsing.AsJSON(map[string]any{"rules": rules})
	result.Lines = lines
	return result, err
}
