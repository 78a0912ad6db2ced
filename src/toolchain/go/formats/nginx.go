package main

import (
	"fmt"

	"github.com/tufanbarisyildirim/gonginx/config"
	"github.com/tufanbarisyildirim/gonginx/parser"

	"policycheck/parsing"
)

func init() { parsing.Register("nginx", parseNginx) }

func parseNginx(input parsing.Request) (parsing.Parsed, error) {
	file, err := parser.NewStringParser(input.Text, parser.WithSkipComments()).Parse()
	if err != nil {
		line := numberIn(err.Error(), `line (\d+), column \d+$`)
		return parsing.Parsed{}, parsing.Problem("a directive is unknown or malformed", line)
	}
	lines := map[string]int{}
	result, err := parsing.AsJSON(nginxBlock(file, "", lines))
	result.Lines = lines
	return result, err
}

// nginxBlock also adds the line of each directive. The library gives the line on which one ends, so for a block
// the line of its first directive is nearer.
func nginxBlock(block config.IBlock, prefix string, lines map[string]int) map[string]any {
	directives := []any{}
	for index, directive := range block.GetDirectives() {
		path := fmt.Sprint(prefix, "directives/", index)
		lines[path] = directive.GetLine()
		entry := map[string]any{"name": directive.GetName()}
		var words []string
		for _, parameter := range directive.GetParameters() {
			words = append(words, parameter.Value)
		}
		if words != nil {
			entry["parameters"] = words
		}
		if inner := directive.GetBlock(); inner != nil {
			entry["block"] = nginxBlock(inner, path+"/block/", lines)
			if first, holdsAny := lines[path+"/block/directives/0"]; holdsAny {
				lines[path] = first
			}
		}
		directives = append(directives, entry)
	}
	return map[string]any{"directives": directives}
}
