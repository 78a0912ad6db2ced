package rewrite

import (
	"encoding/json"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// The planner recurses once for each member of a literal, and a long allow-list overflows Wasm's stack.
// So a large constant is kept as text, and parsed once in each evaluation that needs it.
const largeLiteral = 64

// packLiterals disguises large constants as numbers, whose text the planner copies without reading it.
func packLiterals(rule *ast.Rule) {
	ast.WalkExprs(rule.Body, func(expr *ast.Expr) bool {
		for _, with := range expr.With {
			pack(with.Value)
		}
		operands := expr.Operands()
		for i, operand := range operands {
			// A pattern such as [a, b] must still see the members.
			if !expr.IsEquality() || isName(operands[1-i]) {
				pack(operand)
			}
		}
		return false
	})
	if rule.Head.Value != nil {
		pack(rule.Head.Value)
	}
}

func isName(term *ast.Term) bool {
	switch term.Value.(type) {
	case ast.Var, ast.Ref:
		return true
	}
	return false
}

func pack(term *ast.Term) {
	var text literalText
	if text.write(term) && text.values >= largeLiteral {
		term.Value = ast.Number(text.String())
	}
}

// literalText is what opa_value_parse reads: JSON with sets, and keys of any type.
type literalText struct {
	strings.Builder
	values int
}

func (t *literalText) write(term *ast.Term) (constant bool) {
	t.values++
	switch value := term.Value.(type) {
	case ast.Null, ast.Boolean, ast.Number:
		t.WriteString(value.String())
		return json.Valid([]byte(value.String()))
	case ast.String:
		quoted, _ := json.Marshal(string(value))
		t.Write(quoted)
		return true
	case *ast.Array:
		return t.list("[", "]", value.Len(), func(i int) bool { return t.write(value.Elem(i)) })
	case ast.Set:
		if value.Len() == 0 {
			return t.list("set(", ")", 0, nil)
		}
		members := value.Slice()
		return t.list("{", "}", len(members), func(i int) bool { return t.write(members[i]) })
	case ast.Object:
		keys := value.Keys()
		return t.list("{", "}", len(keys), func(i int) bool {
			return t.write(keys[i]) && t.WriteByte(':') == nil && t.write(value.Get(keys[i]))
		})
	}
	return false
}

func (t *literalText) list(opening, closing string, length int, writeMember func(int) bool) bool {
	t.WriteString(opening)
	for i := range length {
		if i > 0 {
			t.WriteByte(',')
		}
		if !writeMember(i) {
			return false
		}
	}
	t.WriteString(closing)
	return true
}

func (p *program) unpackLiterals(function *ir.Func) {
	replaceStatements(function.Blocks, func(statement ir.Stmt) []ir.Stmt {
		if number, ok := statement.(*ir.MakeNumberRefStmt); ok && strings.ContainsAny(p.Static.Strings[number.Index].Value[:1], "[{") {
			return []ir.Stmt{p.call("literal", number.Target, p.cell(), ir.Operand{Value: ir.StringIndex(number.Index)})}
		}
		return nil
	})
}
