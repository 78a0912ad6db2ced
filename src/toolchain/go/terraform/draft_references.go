package main

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// draftOfReference follows a reference to a policy document, a local or a module's argument. Any other gives cty.NilVal.
func (m *module) draftOfReference(expression hcl.Expression, context *hcl.EvalContext) cty.Value {
	owner, name := lastStep(expression)
	if owner == nil {
		return cty.NilVal
	}
	value, _ := owner.Value(context)
	if hasMember(value, draftMember) && strings.HasSuffix(name, "json") {
		return membersOf(value)[draftMember]
	}
	if value.Type() != namespaceType {
		return cty.NilVal
	}
	switch space := value.EncapsulatedValue().(*namespace); {
	case space.name == "local":
		return m.draft(m.locals[name].Expr, m.context)
	case space.name == "var" && m.caller != nil && m.given[name] != nil:
		return markedAsDeclared(m.caller.draft(m.given[name].Expr, m.givenContext), m.blocks["var."+name])
	}
	return cty.NilVal
}

// lastStep parts a reference into what comes before its last name, and that name.
func lastStep(expression hcl.Expression) (owner hcl.Expression, name string) {
	var source hclsyntax.Expression
	var traversal hcl.Traversal
	switch expression := expression.(type) {
	case *hclsyntax.ScopeTraversalExpr:
		source, traversal = &hclsyntax.ScopeTraversalExpr{Traversal: expression.Traversal[:1]}, expression.Traversal[1:]
	case *hclsyntax.RelativeTraversalExpr:
		source, traversal = expression.Source, expression.Traversal
	case *hclsyntax.SplatExpr:
		_, name = lastStep(expression.Each)
		return nil, name
	}
	if len(traversal) == 0 {
		return nil, ""
	}
	path, _ := traversal[0].(steps)
	last := len(path.all) - 1
	if last < 0 {
		return nil, ""
	}
	if name, _ = nameOfStep(path.all[last]); last == 0 {
		return source, name
	}
	return &hclsyntax.RelativeTraversalExpr{Source: source, Traversal: hcl.Traversal{stepsOf(slices.Clip(path.all[:last]))}}, name
}
