package main

import (
	"regexp"
	"strconv"

	"github.com/tufanbarisyildirim/gonginx/config"
	"github.com/tufanbarisyildirim/gonginx/parser"
)

func init() { register("nginx", parseNginx) }

func parseNginx(input request) (parsed, error) {
	file, err := parser.NewStringParser(input.Text, parser.WithSkipComments()).Parse()
	if err != nil {
		line := 0
		if match := regexp.MustCompile(`line (\d+), column \d+$`).FindStringSubmatch(err.Error()); match != nil {
			line, _ = strconv.Atoi(match[1])
		}
		return parsed{}, problem("a directive is unknown or malformed", line)
	}
	return asJSON(nginxBlock(file))
}

func nginxBlock(block config.IBlock) map[string]any {
	directives := []any{}
	for _, directive := range block.GetDirectives() {
		entry := map[string]any{"name": directive.GetName()}
		var words []string
		for _, parameter := range directive.GetParameters() {
			words = append(words, parameter.Value)
		}
		if words != nil {
			entry["parameters"] = words
		}
		if inner := directive.GetBlock(); inner != nil {
			entry["block"] = nginxBlock(inner)
		}
		directives = append(directives, entry)
	}
	return map[string]any{"directives": directives}
}
