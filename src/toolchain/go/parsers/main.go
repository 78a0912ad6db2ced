// The input formats whose meaning is that of a Go library. Each file registers its own.
package main

import (
	"encoding/json"
	"regexp"
	"strings"

	"policycheck/abi"
)

type request struct {
	Text       string `json:"text"`
	MaxNesting int    `json:"maxNesting"`
	// The most that aliases or variables may expand to, in values and in bytes.
	MaxValues int `json:"maxValues"`
	MaxBytes  int `json:"maxBytes"`
}

type parsed struct {
	// JSON text, so that large integers reach the host unrounded.
	JSON    string   `json:"json"`
	Notices []string `json:"notices,omitempty"`
}

// A parser's errors reach the user, so they must not quote the text, which may hold secrets.
func register(format string, parse func(request) (parsed, error)) {
	abi.Register(format, func(input request) (result parsed, err error) {
		defer func() {
			if recover() != nil {
				err = problem("the parser cannot read this file", 0)
			}
		}()
		return parse(input)
	})
}

func asJSON(value any) (parsed, error) {
	encoded, err := json.Marshal(value)
	if err != nil {
		return parsed{}, problem("a value has no JSON form: it is infinite or not a number", 0)
	}
	return parsed{JSON: string(encoded)}, nil
}

func problem(message string, line int) error {
	return abi.Problems{{Message: message, Line: line}}
}

// The host words these, as it does for its own parsers.
var (
	errExpansion = abi.Problems{{Code: "expansion"}}
	errNesting   = abi.Problems{{Code: "nesting"}}
)

// beforeQuotation keeps a library's message up to where it may begin to quote the text.
func beforeQuotation(message string) string {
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

// lineOf gives the number of the first line that is `content`, or 0.
func lineOf(text, content string) int {
	for index, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) == strings.TrimSpace(content) {
			return index + 1
		}
	}
	return 0
}

func main() {}
