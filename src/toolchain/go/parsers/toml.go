package main

import (
	"errors"
	"strings"

	"github.com/BurntSushi/toml"
)

func init() { register("toml", parseTOML) }

func parseTOML(input request) (parsed, error) {
	if nestsTooDeeply(input.Text, input.MaxNesting) {
		return parsed{}, errNesting
	}
	var value any
	if _, err := toml.Decode(input.Text, &value); err != nil {
		var fault toml.ParseError
		errors.As(err, &fault)
		if strings.Contains(fault.Message, "already") {
			return parsed{}, problem("a key is defined twice", fault.Position.Line)
		}
		return parsed{}, problem(beforeQuotation(fault.Message), fault.Position.Line)
	}
	return asJSON(value)
}

// The library takes quadratic time over long dotted keys and deep inline tables.
func nestsTooDeeply(text string, limit int) bool {
	for line := range strings.Lines(text) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		if strings.Count(key, ".") > limit && !strings.ContainsAny(strings.TrimSpace(key), " ,#") {
			return true
		}
		depth := 0
		for _, character := range value {
			if character == '{' {
				depth++
			} else if character == '}' {
				depth--
			}
			if depth > limit {
				return true
			}
		}
	}
	return false
}
