package main

import (
	"maps"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

func (run *evaluation) readVariableFiles(root *tree) (hclsyntax.Attributes, error) {
	given := hclsyntax.Attributes{}
	if run.UnsureDefaults {
		for _, name := range root.names["variable"] {
			given[root.blocks[name].Labels[0]] = &hclsyntax.Attribute{Expr: &hclsyntax.LiteralValueExpr{Val: unknown}}
		}
	}
	for _, file := range run.VariableFiles {
		body, err := run.parseFile(file, variablesFromJSON)
		if err != nil {
			return nil, err
		}
		maps.Copy(given, body.Attributes)
	}
	return given, nil
}

// A variable with no value and no default is unknown, since it is given when planning.
func (m *module) variable(name string) cty.Value {
	block := m.blocks[name]
	given := m.given[block.Labels[0]]
	if value, isKept := kept.defaults[block]; isKept && given == nil {
		return value
	}
	return m.once(name, block.TypeRange, func() cty.Value {
		wanted, defaults := typeOf(block)
		value, place := cty.DynamicVal, block.TypeRange
		if given != nil {
			value, place = m.boundedValue(given.Expr, m.givenContext), given.SrcRange
		}
		fallback := block.Body.Attributes["default"]
		if fallback != nil && (given == nil || value.IsNull() && isLiterally(block.Body, "nullable", cty.False)) {
			value, place = m.boundedValue(fallback.Expr, nil), fallback.SrcRange
		}
		if defaults != nil && !value.IsNull() {
			value = withDefaults(value, defaults)
		}
		converted, err := convertTo(value, wanted)
		if err != nil {
			converted = m.unknownBecause(place, "the value of %s does not fit its type", name)
		}
		if value = markedAsDeclared(converted, block); given == nil && value.IsKnown() {
			kept.defaults[block] = value
		}
		return value
	})
}

// Types in the forms of Terraform 0.11, such as "list" in quotes, are taken as any type.
func typeOf(variable *hclsyntax.Block) (cty.Type, *typeexpr.Defaults) {
	written := variable.Body.Attributes["type"]
	if written == nil {
		return cty.DynamicPseudoType, nil
	}
	switch hcl.ExprAsKeyword(written.Expr) {
	case "list":
		return cty.List(cty.DynamicPseudoType), nil
	case "map":
		return cty.Map(cty.DynamicPseudoType), nil
	}
	wanted, defaults, diagnostics := typeexpr.TypeConstraintWithDefaults(written.Expr)
	if diagnostics.HasErrors() {
		return cty.DynamicPseudoType, nil
	}
	return wanted, defaults
}

// An attribute that an open object seems to lack may well be there, so it must not take the default.
func withDefaults(value cty.Value, defaults *typeexpr.Defaults) cty.Value {
	if !value.IsWhollyKnown() {
		value = convertedOrKept(value, defaults.Type)
	}
	return defaults.Apply(value)
}
