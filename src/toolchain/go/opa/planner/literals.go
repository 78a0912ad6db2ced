package planner

import (
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/open-policy-agent/opa/v1/ast"
)

// A constant of this many values is kept as text, and parsed once in each evaluation that needs it.
// Statements that build a long allow-list would be slow to compile, and would run at every use.
const valuesInLargeLiteral = 64

// largeLiteral gives the text that opa_value_parse reads: JSON with sets, and keys of any type.
func largeLiteral(term *ast.Term) (text string, isLarge bool) {
	var literal literalText
	isLarge = term.IsGround() && literal.write(term) && literal.values >= valuesInLargeLiteral
	return literal.String(), isLarge
}

type literalText struct {
	strings.Builder
	values int
}

func (t *literalText) write(term *ast.Term) (written bool) {
	t.values++
	switch value := term.Value.(type) {
	case ast.Null, ast.Boolean, ast.Number:
		t.WriteString(value.String())
		return json.Valid([]byte(value.String()))
	case ast.String:
		quoted, _ := json.Marshal(string(value))
		t.Write(quoted)
		return utf8.ValidString(string(value))
	case *ast.Array:
		return t.list("[", partsOf(term), ",", "]")
	case ast.Set:
		if value.Len() == 0 {
			return t.list("set(", nil, ",", ")")
		}
		return t.list("{", partsOf(term), ",", "}")
	case ast.Object:
		return t.list("{", partsOf(term), ":,", "}")
	}
	return false
}

// list takes its separators in turn.
func (t *literalText) list(opening string, parts []*ast.Term, separators, closing string) (written bool) {
	t.WriteString(opening)
	for i, part := range parts {
		if i > 0 {
			t.WriteByte(separators[(i-1)%len(separators)])
		}
		if !t.write(part) {
			return false
		}
	}
	t.WriteString(closing)
	return true
}
