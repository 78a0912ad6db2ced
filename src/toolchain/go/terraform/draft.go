package main

import (
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// One unknown ARN makes a whole IAM policy unknown, although the source shows the rest. A draft is the policy's text
// with these words in place of what is unknown. No condition is ever decided by them.
const (
	anyValue   = "(unknown)"
	identifier = "(an ARN or id)"
)

// The value of a deferred policy document has its draft as this member, which no expression can name.
const draftMember = "\x00draft"

var (
	policyNames     = regexp.MustCompile(`(^|_)(policy|policies|policy_document)$`)
	identifierNames = regexp.MustCompile(`(^|_)(arn|id)s?$`)
	// These functions only arrange their arguments.
	draftingFunctions = setOf("compact concat distinct flatten format formatlist join jsonencode sort tolist toset")
)

// policyDrafts gives the drafts of a resource's unknown policies, in the shape of its values. A sensitive one has none.
func (m *module) policyDrafts(body *hclsyntax.Body, values map[string]cty.Value, context *hcl.EvalContext) object {
	drafts := object{}
	for name, value := range values {
		if written := body.Attributes[name]; written != nil && !value.IsKnown() && policyNames.MatchString(name) {
			draft := m.draft(written.Expr, context)
			if text, _ := textOf(draft); !draft.IsMarked() && strings.HasPrefix(strings.TrimSpace(text), "{") {
				drafts[name] = text
			}
		}
	}
	// A role's blocks can be paired with its values only if each gave one, which a dynamic block need not.
	blocks := slices.DeleteFunc(slices.Clone(body.Blocks), func(block *hclsyntax.Block) bool { return blockName(block) != inlinePolicy })
	items := itemsOf(memberOrNull(values, inlinePolicy))
	if len(blocks) == len(items) && !slices.ContainsFunc(blocks, func(block *hclsyntax.Block) bool { return block.Type == "dynamic" }) &&
		!cty.TupleVal(items).IsWhollyKnown() {
		inline := make([]any, len(items))
		for i, item := range items {
			inline[i] = m.policyDrafts(blocks[i].Body, membersOf(item), context)
		}
		drafts[inlinePolicy] = inline
	}
	return drafts
}

const inlinePolicy = "inline_policy"

// draft is wholly known. The expression has been evaluated before, so its faults are already noted.
func (m *module) draft(expression hcl.Expression, context *hcl.EvalContext) cty.Value {
	value, diagnostics := expression.Value(context)
	if m.refusal != nil || diagnostics.HasErrors() || m.draftSteps > mostDraftSteps || m.draftDepth > mostDraftDepth {
		return cty.StringVal(anyValue)
	}
	if value.IsWhollyKnown() {
		return value
	}
	m.draftSteps++
	m.draftDepth++
	defer func() { m.draftDepth-- }()
	if parts := m.draftOfParts(expression, context); parts != cty.NilVal && parts.IsWhollyKnown() {
		return m.bounded(parts, expression.Range())
	}
	return filledWith(m.wordFor(expression, context), value)
}

// wordFor gives the text that stands for what is unknown in an expression's value.
func (m *module) wordFor(expression hcl.Expression, context *hcl.EvalContext) string {
	if loop, isLoop := expression.(*hclsyntax.ForExpr); isLoop && loop.KeyExpr == nil {
		inner := context.NewChild()
		inner.Variables = map[string]cty.Value{loop.KeyVar: unknown, loop.ValVar: unknown}
		item := m.draft(loop.ValExpr, inner)
		if text, _ := textOf(item); !item.IsMarked() && (strings.Contains(text, anyValue) || strings.Contains(text, identifier)) {
			return text
		}
	}
	if _, name := lastStep(expression); identifierNames.MatchString(name) {
		return identifier
	}
	return anyValue
}

// Locals that each use the one before twice would otherwise take exponential time, and one that uses itself no end of it.
const (
	mostDraftSteps = 100_000
	mostDraftDepth = 24
)

// draftOfParts gives cty.NilVal for an expression that it cannot look into.
func (m *module) draftOfParts(expression hcl.Expression, context *hcl.EvalContext) cty.Value {
	drafted := func(parts ...hclsyntax.Expression) (literals []hclsyntax.Expression) {
		for _, part := range parts {
			literals = append(literals, &hclsyntax.LiteralValueExpr{Val: m.draft(part, context)})
		}
		return literals
	}
	var rebuilt hcl.Expression
	switch expression := expression.(type) {
	case *hclsyntax.ParenthesesExpr:
		return m.draft(expression.Expression, context)
	case *hclsyntax.TemplateWrapExpr:
		return m.draft(expression.Wrapped, context)
	case *hclsyntax.TemplateExpr:
		rebuilt = &hclsyntax.TemplateExpr{Parts: drafted(expression.Parts...)}
	case *hclsyntax.TupleConsExpr:
		rebuilt = &hclsyntax.TupleConsExpr{Exprs: drafted(expression.Exprs...)}
	case *hclsyntax.ObjectConsExpr:
		members := &hclsyntax.ObjectConsExpr{}
		for _, item := range expression.Items {
			pair := drafted(item.KeyExpr, item.ValueExpr)
			members.Items = append(members.Items, hclsyntax.ObjectConsItem{KeyExpr: pair[0], ValueExpr: pair[1]})
		}
		rebuilt = members
	case *hclsyntax.FunctionCallExpr:
		if !draftingFunctions[expression.Name] || expression.ExpandFinal {
			return cty.NilVal
		}
		rebuilt = &hclsyntax.FunctionCallExpr{Name: expression.Name, Args: drafted(expression.Args...)}
	case *hclsyntax.ConditionalExpr:
		condition, _ := expression.Condition.Value(context)
		if condition.RawEquals(cty.True) {
			return m.draft(expression.TrueResult, context)
		} else if condition.RawEquals(cty.False) {
			return m.draft(expression.FalseResult, context)
		}
		return cty.NilVal
	default:
		return m.draftOfReference(expression, context)
	}
	if value, diagnostics := rebuilt.Value(context); !diagnostics.HasErrors() {
		return value
	}
	return cty.NilVal
}

func filledWith(word string, marked cty.Value) cty.Value {
	value, marks := marked.Unmark()
	switch {
	case value.IsWhollyKnown():
		return marked
	case isSequence(value):
		items := itemsOf(marked)
		for i, item := range items {
			items[i] = filledWith(word, item)
		}
		return cty.TupleVal(items)
	case isMapping(value) && !isOpen(value):
		members := membersOf(marked)
		for name, member := range members {
			members[name] = filledWith(word, member)
		}
		return cty.ObjectVal(members)
	}
	return cty.StringVal(word).WithMarks(marks)
}
