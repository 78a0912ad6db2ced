package portable

import (
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

// ruleText gives the text of one of a file's rules, with the alias in place of `data`.
func ruleText(file File, index int, alias string) string {
	rules := file.Written.Rules
	rule, first := rules[index], index
	text := renamed(file.Text, rule.Location, rule, alias)
	// In v0 several bodies may follow one head, and each is a rule of its own.
	for first > 0 && file.Text[rules[first].Location.Offset] == '{' {
		first--
	}
	if first < index {
		return renamed(file.Text, rules[first].Head.Location, rules[first], alias) + " " + text
	}
	if len(rule.Annotations) > 0 && uses(rule, ast.RegoMetadataRule.Ref()) {
		start := rule.Location.Offset
		for _, block := range rule.Annotations {
			if block.Scope == "rule" {
				start = min(start, block.Location.Offset)
			}
		}
		return file.Text[start:rule.Location.Offset] + text
	}
	return text
}

func renamed(source string, span *ast.Location, rule *ast.Rule, alias string) string {
	const word = "data"
	start, end := span.Offset, span.Offset+len(span.Text)
	var offsets []int
	walkVariables(rule, func(term *ast.Term) {
		if at := term.Location; term.Value == ast.Var(word) && at != nil && at.Offset >= start && at.Offset < end && strings.HasPrefix(source[at.Offset:], word) {
			offsets = append(offsets, at.Offset)
		}
	})
	slices.Sort(offsets)
	var text strings.Builder
	for _, offset := range slices.Compact(offsets) {
		text.WriteString(source[start:offset] + alias)
		start = offset + len(word)
	}
	return text.String() + source[start:end]
}

// walkVariables also visits the keys in a rule's head, which OPA's visitor leaves out.
func walkVariables(rule *ast.Rule, visit func(*ast.Term)) {
	for _, node := range []any{rule, rule.Head.Ref()[1:]} {
		ast.WalkTerms(node, func(term *ast.Term) bool {
			if _, ok := term.Value.(ast.Var); ok {
				visit(term)
			}
			return false
		})
	}
}

// checkSameRules reads an edited module as Gatekeeper will, and refuses it unless its rules are the ones that were written.
func checkSameRules(text, alias string, written []*ast.Rule, version ast.RegoVersion) error {
	module, err := ast.ParseModuleWithOpts("", text, ast.ParserOptions{RegoVersion: version})
	for i, rule := range written {
		isSame := err == nil && len(module.Rules) == len(written)
		if isSame {
			walkVariables(module.Rules[i], func(term *ast.Term) { isSame = isSame && !term.Equal(ast.DefaultRootDocument) })
			isSame = isSame && strings.ReplaceAll(outlineOf(module.Rules[i]), alias, "data") == outlineOf(rule)
		}
		if !isSame {
			return ast.NewError(ast.CompileErr, rule.Location, "this rule cannot be exported: Gatekeeper's Rego would read it differently")
		}
	}
	return nil
}

// outlineOf prints a rule in a way that does not depend on its version of Rego.
func outlineOf(rule *ast.Rule) (text string) {
	for ; rule != nil; rule = rule.Else {
		if rule.Default {
			text += "default "
		}
		text += rule.Head.Ref().String() + rule.Head.Args.String()
		if rule.Head.RuleKind() == ast.MultiValue {
			text += " contains " + rule.Head.Key.String()
		} else {
			text += " = " + rule.Head.Value.String()
		}
		text += " {" + rule.Body.String() + "} "
	}
	return text
}
