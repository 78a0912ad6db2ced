package main

import (
	"encoding/base64"
	"unicode/utf8"

	"github.com/open-policy-agent/opa/v1/ast"
)

// Values cross to TypeScript as JSON in which an array's first element says what it is: see engine/wire.ts.

func fromWire(wire any) *ast.Term {
	switch wire := wire.(type) {
	case nil:
		return ast.NullTerm()
	case bool:
		return ast.BooleanTerm(wire)
	case string:
		return ast.StringTerm(wire)
	}
	tag, parts := wire.([]any)[0], wire.([]any)[1:]
	switch tag {
	case "number":
		return ast.NewTerm(ast.Number(parts[0].(string)))
	case "bytes":
		decoded, _ := base64.StdEncoding.DecodeString(parts[0].(string))
		return ast.StringTerm(string(decoded))
	}
	terms := make([]*ast.Term, len(parts))
	for i, part := range parts {
		terms[i] = fromWire(part)
	}
	switch tag {
	case "array":
		return ast.ArrayTerm(terms...)
	case "set":
		return ast.SetTerm(terms...)
	}
	object := ast.NewObject()
	for i := 0; i < len(terms); i += 2 {
		object.Insert(terms[i], terms[i+1])
	}
	return ast.NewTerm(object)
}

func toWire(term *ast.Term) any {
	var parts []any
	add := func(part *ast.Term) { parts = append(parts, toWire(part)) }
	switch value := term.Value.(type) {
	case ast.Null:
		return nil
	case ast.Boolean:
		return bool(value)
	case ast.Number:
		return []any{"number", string(value)}
	case ast.String:
		if utf8.ValidString(string(value)) {
			return string(value)
		}
		return []any{"bytes", []byte(value)}
	case *ast.Array:
		parts = []any{"array"}
		value.Foreach(add)
	case ast.Set:
		parts = []any{"set"}
		value.Foreach(add)
	case ast.Object:
		parts = []any{"object"}
		value.Foreach(func(key, member *ast.Term) { add(key); add(member) })
	default:
		return term.String()
	}
	return parts
}
