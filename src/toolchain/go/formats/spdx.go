package main

import (
	"strings"

	"github.com/spdx/tools-golang/tagvalue"

	"policycheck/parsing"
)

func init() { parsing.Register("spdx", parseSPDX) }

func parseSPDX(input parsing.Request) (parsing.Parsed, error) {
	if strings.HasPrefix(strings.TrimSpace(input.Text), "{") {
		return parsing.Parsed{}, parsing.Problem("this parser reads the tag-value form; for JSON, pass --parser json", 0)
	}
	document, err := tagvalue.Read(strings.NewReader(input.Text))
	if err != nil {
		return parsing.Parsed{}, parsing.Problem("expected the `Tag: value` lines of SPDX 2.1, 2.2 or 2.3, in their order", 0)
	}
	return parsing.AsJSON(document)
}
