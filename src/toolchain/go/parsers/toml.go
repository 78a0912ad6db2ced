package main

import (
	"errors"
	"strings"

	"github.com/BurntSushi/toml"
)

func init() { register("toml", parseTOML) }

func parseTOML(input request) (parsed, error) {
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
