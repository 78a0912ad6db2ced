package main

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	hcljson "github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"
)

// JSON is turned into the native syntax tree, so that the rest of the program knows one form.
func parseJSON(text, path string, read jsonForm) (*hclsyntax.Body, hcl.Diagnostics) {
	root, diagnostics := hcljson.ParseExpression([]byte(text), path)
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	return read(root)
}

type jsonReader struct{ diagnostics hcl.Diagnostics }

type jsonMember struct {
	name  string
	value hcl.Expression
}

func variablesFromJSON(root hcl.Expression) (*hclsyntax.Body, hcl.Diagnostics) {
	var reader jsonReader
	body := reader.body(root, "values")
	return body, reader.diagnostics
}

func configurationFromJSON(root hcl.Expression) (*hclsyntax.Body, hcl.Diagnostics) {
	var reader jsonReader
	body := &hclsyntax.Body{}
	for _, member := range reader.members(root) {
		if labels, isRead := labelCounts[member.name]; isRead {
			body.Blocks = append(body.Blocks, reader.blocks(member.name, member.name, nil, labels, member.value)...)
		} else if !slices.Contains(blocksWithoutResources, member.name) {
			body.Blocks = append(body.Blocks, &hclsyntax.Block{Type: member.name, TypeRange: member.value.Range(), Body: &hclsyntax.Body{}})
		}
	}
	return body, reader.diagnostics
}

// members lists an object, or an array of objects as one. A member named "//" is a comment.
func (reader *jsonReader) members(object hcl.Expression) (members []jsonMember) {
	if items, isArray := jsonItems(object); isArray {
		for _, item := range items {
			members = append(members, reader.members(item)...)
		}
		return members
	}
	pairs, isObject := jsonPairs(object)
	if !isObject {
		reader.diagnostics = append(reader.diagnostics, failure("an object is needed here", object.Range())...)
	}
	for _, pair := range pairs {
		if name, _ := pair.Key.Value(nil); name.AsString() != "//" {
			members = append(members, jsonMember{name.AsString(), pair.Value})
		}
	}
	return members
}

func (reader *jsonReader) blocks(name, kind string, labels []string, wanted int, value hcl.Expression) (blocks hclsyntax.Blocks) {
	if len(labels) < wanted {
		for _, member := range reader.members(value) {
			blocks = append(blocks, reader.blocks(name, kind, append(slices.Clone(labels), member.name), wanted, member.value)...)
		}
		return blocks
	}
	items, isArray := jsonItems(value)
	if !isArray {
		items = []hcl.Expression{value}
	}
	if len(labels) > 0 && isSchemaless(labels[0]) && kind == "resource" {
		kind = "schemaless"
	}
	for _, item := range items {
		blocks = append(blocks, &hclsyntax.Block{Type: name, Labels: labels, TypeRange: item.Range(), Body: reader.body(item, kind)})
	}
	return blocks
}

// body reads the members of one kind of block. Only a provider's schema tells a nested block from a map, so an
// object whose name is not known as either becomes unknown.
func (reader *jsonReader) body(object hcl.Expression, kind string) *hclsyntax.Body {
	body := &hclsyntax.Body{Attributes: hclsyntax.Attributes{}}
	nests := slices.Contains([]string{"resource", "data", "ephemeral", "provider", "nested"}, kind)
	for _, member := range reader.members(object) {
		name, value, place := member.name, member.value, member.value.Range()
		_, isObject := jsonPairs(value)
		var expression hclsyntax.Expression
		switch {
		case nests && name == "dynamic":
			body.Blocks = append(body.Blocks, reader.blocks(name, "dynamic", nil, 1, value)...)
		case kind == "terraform" && name == "required_providers":
			body.Blocks = append(body.Blocks, reader.blocks(name, "values", nil, 0, value)...)
		case kind == "dynamic" && name == "content", nests && name != "for_each" && (holdsObjects(value) || isObject && blockNames[name]):
			body.Blocks = append(body.Blocks, reader.blocks(name, "nested", nil, 0, value)...)
		case nests && isObject && name != "for_each" && !isMapName(name):
			expression = &hclsyntax.LiteralValueExpr{Val: cty.DynamicVal, SrcRange: place}
		case kind == "variable" && name == "type":
			text, _ := textOf(constantOf(value))
			parsed, diagnostics := hclsyntax.ParseExpression([]byte(text), place.Filename, place.Start)
			expression, reader.diagnostics = parsed, append(reader.diagnostics, diagnostics...)
		case kind == "variable" || kind == "values" || kind == "terraform":
			expression = &hclsyntax.LiteralValueExpr{Val: constantOf(value), SrcRange: place}
		default:
			expression = reader.expression(value)
		}
		if expression != nil {
			body.Attributes[name] = &hclsyntax.Attribute{Name: name, Expr: expression, SrcRange: place}
		}
	}
	return body
}

func (reader *jsonReader) expression(value hcl.Expression) hclsyntax.Expression {
	place := value.Range()
	if items, isArray := jsonItems(value); isArray {
		tuple := &hclsyntax.TupleConsExpr{SrcRange: place}
		for _, item := range items {
			tuple.Exprs = append(tuple.Exprs, reader.expression(item))
		}
		return tuple
	}
	if pairs, isObject := jsonPairs(value); isObject {
		object := &hclsyntax.ObjectConsExpr{SrcRange: place}
		for _, pair := range pairs {
			item := hclsyntax.ObjectConsItem{KeyExpr: reader.expression(pair.Key), ValueExpr: reader.expression(pair.Value)}
			object.Items = append(object.Items, item)
		}
		return object
	}
	constant := constantOf(value)
	if constant.Type() != cty.String {
		return &hclsyntax.LiteralValueExpr{Val: constant, SrcRange: place}
	}
	template, diagnostics := hclsyntax.ParseTemplate([]byte(constant.AsString()), place.Filename, place.Start)
	reader.diagnostics = append(reader.diagnostics, diagnostics...)
	return template
}

// With no context, HCL reads JSON strings as they are, not as templates.
func constantOf(value hcl.Expression) cty.Value {
	constant, _ := value.Value(nil)
	return constant
}

func jsonItems(value hcl.Expression) ([]hcl.Expression, bool) {
	items, diagnostics := hcl.ExprList(value)
	return items, !diagnostics.HasErrors()
}

func jsonPairs(value hcl.Expression) ([]hcl.KeyValuePair, bool) {
	pairs, diagnostics := hcl.ExprMap(value)
	return pairs, !diagnostics.HasErrors()
}

func holdsObjects(value hcl.Expression) bool {
	items, _ := jsonItems(value)
	return len(items) > 0 && !slices.ContainsFunc(items, func(item hcl.Expression) bool {
		_, isObject := jsonPairs(item)
		return !isObject
	})
}
