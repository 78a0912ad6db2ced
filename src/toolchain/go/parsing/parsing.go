// Package parsing holds what the programs that read input formats share.
package parsing

import (
	"encoding/json"
	"regexp"
	"strings"

	"policycheck/abi"
)

// Request is a text to parse.
type Request struct {
	Text       string `json:"text"`
	MaxNesting int    `json:"maxNesting"`
	// The most that aliases or variables may expand to, in values and in bytes.
	MaxValues int `json:"maxValues"`
	MaxBytes  int `json:"maxBytes"`
}

// Parsed is what a parser makes of a text.
type Parsed struct {
	// JSON text, so that large integers reach the host unrounded.
	JSON    string   `json:"json"`
	Notices []string `json:"notices,omitempty"`
	// Lines has the line of some values, each under the steps of its path joined by slashes.
	Lines map[string]int `json:"lines,omitempty"`
}

// Register names a parser. Its errors reach the user, so they must not quote the text, which may hold secrets.
func Register(format string, parse func(Request) (Parsed, error)) {
	abi.Register(format, func(input Request) (result Parsed, err error) {
		defer func() {
			if recover() != nil {
				err = Problem("the parser cannot read this file", 0)
			}
		}()
		return parse(input)
	})
}

// AsJSON encodes a parser's value.
func AsJSON(value any) (Parsed, error) {
	encoded, err := json.Marshal(value)
	if err != nil {
		return Parsed{}, Problem("a value has no JSON form: it is infinite or not a number", 0)
	}
	return Parsed{JSON: string(encoded)}, nil
}

// Problem is a fault in the text. The line is 0 when it is not known.
func Problem(message string, line int) error {
	return abi.Problems{{Message: message, Line: line}}
}

// The host words these, as it does for its own parsers.
var (
	ErrExpansion = abi.Problems{{Code: "expansion"}}
	ErrNesting   = abi.Problems{{Code: "nesting"}}
)

// BeforeQuotation keeps a library's message up to where it may begin to quote the text.
func BeforeQuotation(message string) string {
	// A single quoted mark is the library's own, when it is what was expected.
	end := regexp.MustCompile(`,? (?:but|not|got|found) |: |(?:^| )(?:["&]|'\w|'[^']{2}|<\S|\S*\d)`).FindStringIndex(message)
	if end == nil {
		return message
	}
	if end[0] == 0 {
		return "a value is malformed"
	}
	return strings.TrimRight(message[:end[0]], ",; (")
}
