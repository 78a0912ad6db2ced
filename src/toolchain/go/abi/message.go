package abi

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// A message is a line of JSON. Go is slow to escape and unescape, so the long texts at its top level follow that line
// as they are, each after a line with its name and size. toolchain/message.ts is the host's side of this.

const shortestAttachment = 512

func decodeMessage(message []byte, target any) error {
	line, rest, _ := bytes.Cut(message, []byte("\n"))
	if err := json.Unmarshal(line, target); err != nil {
		return err
	}
	for len(rest) > 0 {
		line, rest, _ = bytes.Cut(rest, []byte("\n"))
		name, digits, _ := strings.Cut(string(line), " ")
		size, err := strconv.Atoi(digits)
		if err == nil {
			err = setText(target, name, string(rest[:size]))
		}
		if err != nil {
			return err
		}
		rest = rest[size:]
	}
	return nil
}

func setText(target any, name, text string) error {
	if fields := reflect.ValueOf(target).Elem(); fields.Kind() == reflect.Struct {
		field := fields.FieldByNameFunc(func(candidate string) bool { return strings.EqualFold(candidate, name) })
		if field.CanSet() && field.Type() == reflect.TypeFor[string]() {
			field.SetString(text)
			return nil
		}
	}
	member, _ := json.Marshal(map[string]string{name: text})
	return json.Unmarshal(member, target)
}

// detachTexts gives a copy of a result without its long texts, and those texts as attachments.
func detachTexts(result any) (lighter any, attachments []byte) {
	given := reflect.Indirect(reflect.ValueOf(result))
	if given.Kind() != reflect.Struct {
		return result, nil
	}
	copied := reflect.New(given.Type())
	copied.Elem().Set(given)
	for described, field := range copied.Elem().Fields() {
		name, _, _ := strings.Cut(described.Tag.Get("json"), ",")
		if name != "" && name != "-" && field.Type() == reflect.TypeFor[string]() && field.Len() >= shortestAttachment {
			attachments = append(fmt.Appendf(attachments, "%s %d\n", name, field.Len()), field.String()...)
			field.SetZero()
		}
	}
	return copied.Interface(), attachments
}
