package main

import (
	"maps"
	"slices"
	"strconv"
)

type object = map[string]any

// rawJSON is written as it is.
type rawJSON string

func encoded(value any) rawJSON { return rawJSON(appendJSON(nil, value)) }

// appendJSON writes the few types that a plan is made of. In Wasm, encoding/json takes as long as evaluating does,
// since it uses reflection and checks again whatever is already JSON.
func appendJSON(text []byte, value any) []byte {
	switch value := value.(type) {
	case nil:
		return append(text, "null"...)
	case bool:
		return strconv.AppendBool(text, value)
	case rawJSON:
		return append(text, value...)
	case string:
		return appendString(text, value)
	case []any:
		text = append(text, '[')
		for i, item := range value {
			text = appendJSON(afterComma(text, i), item)
		}
		return append(text, ']')
	}
	members := value.(object)
	text = append(text, '{')
	for i, name := range slices.Sorted(maps.Keys(members)) {
		text = appendJSON(append(appendString(afterComma(text, i), name), ':'), members[name])
	}
	return append(text, '}')
}

func afterComma(text []byte, position int) []byte {
	if position == 0 {
		return text
	}
	return append(text, ',')
}

func appendString(text []byte, value string) []byte {
	const digits = "0123456789abcdef"
	text = append(text, '"')
	for _, character := range []byte(value) {
		if character < ' ' || character == '"' || character == '\\' {
			text = append(text, '\\', 'u', '0', '0', digits[character>>4], digits[character&15])
		} else {
			text = append(text, character)
		}
	}
	return append(text, '"')
}
