package main

import (
	"fmt"
	"io"
	"strings"

	"olympos.io/encoding/edn"

	"policycheck/parsing"
)

func init() { parsing.Register("edn", parseEDN) }

func parseEDN(input parsing.Request) (parsing.Parsed, error) {
	decoder := edn.NewDecoder(strings.NewReader(input.Text))
	var value, second any
	if err := decoder.Decode(&value); err != nil {
		return parsing.Parsed{}, parsing.Problem("expected one value, with every bracket and quote closed", 0)
	}
	result, err := parsing.AsJSON(ednValue(value))
	if decoder.Decode(&second) != io.EOF {
		result.Notices = []string{"policies see only the first value in this file"}
	}
	return result, err
}

// conftest gives every key, and every value but a map, list or vector, as the text that Go prints for it.
func ednValue(value any) any {
	switch value := value.(type) {
	case []any:
		items := make([]any, 0, len(value))
		for _, item := range value {
			items = append(items, ednValue(item))
		}
		return items
	case map[any]any:
		members := map[string]any{}
		for key, member := range value {
			members[fmt.Sprint(key)] = ednValue(member)
		}
		return members
	}
	return fmt.Sprint(value)
}
