package main

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

type resourceInstance struct {
	key    cty.Value
	values map[string]cty.Value
	// partial has all that the source tells of its values, if that is more than a plan is sure to have.
	partial map[string]cty.Value
	// drafts holds the drafts of its policies.
	drafts object
}

// These are for Terraform itself, and are no part of a resource's values.
var (
	resourceArguments = []string{"count", "for_each", "provider", "depends_on", "lifecycle", "provisioner", "connection"}
	moduleArguments   = []string{"count", "for_each", "providers", "depends_on", "source", "version"}
)

// resource evaluates a resource or data block, and gives the value that references to it have.
func (m *module) resource(name string) cty.Value {
	block := m.blocks[name]
	return m.once(name, block.TypeRange, func() cty.Value {
		expanded := m.expand(block)
		values := make([]cty.Value, len(expanded.instances))
		for i, each := range expanded.instances {
			switch {
			case block.Type == "resource":
				planned := m.planResource(block, each)
				m.resources[name] = append(m.resources[name], planned)
				values[i] = referenceTo(planned.values, block.Body)
			case block.Type == "data":
				values[i] = m.readData(name, each)
			default:
				values[i] = openObject(nil)
			}
		}
		return expanded.collect(values)
	})
}

func (m *module) planResource(block *hclsyntax.Block, each instance) resourceInstance {
	values := m.asPlanned(block, m.bodyValues(block.Body, each.context, resourceArguments))
	planned := resourceInstance{key: each.key, values: values, drafts: m.policyDrafts(block.Body, values, each.context)}
	// Terraform's own resource is not written with the SDK.
	if sure, isChanged := withoutDoubts(block.Labels[0], values); isChanged && block.Labels[0] != "terraform_data" {
		planned.values, planned.partial = sure, values
	}
	return planned
}

// bodyValues evaluates attributes, and each type of nested block as a list. To Terraform, null means left out.
func (m *module) bodyValues(body *hclsyntax.Body, context *hcl.EvalContext, skipped []string) map[string]cty.Value {
	return m.bodyValuesBy(m.boundedValue, body, context, skipped)
}

type evaluator func(hcl.Expression, *hcl.EvalContext) cty.Value

func (m *module) bodyValuesBy(evaluate evaluator, body *hclsyntax.Body, context *hcl.EvalContext, skipped []string) map[string]cty.Value {
	values := map[string]cty.Value{}
	for name, attribute := range body.Attributes {
		if slices.Contains(skipped, name) {
			continue
		}
		if value := evaluate(attribute.Expr, context); !value.IsNull() {
			values[name] = value
		}
	}
	lists, unsure := map[string][]cty.Value{}, map[string]cty.Value{}
	for _, block := range body.Blocks {
		name := blockName(block)
		if slices.Contains(skipped, name) {
			continue
		}
		if block.Type != "dynamic" {
			lists[name] = append(lists[name], cty.ObjectVal(m.bodyValuesBy(evaluate, block.Body, context, nil)))
		} else if made, isKnown := m.dynamicBlocks(evaluate, block, context); isKnown {
			lists[name] = append(lists[name], made...)
		} else {
			unsure[name] = unknownBlock(block)
		}
	}
	for name, list := range lists {
		if len(list) > 0 {
			values[name] = cty.TupleVal(list)
		}
	}
	// Blocks that are certain are still checked, with one unknown block after them for the rest.
	for name, rest := range unsure {
		if values[name] = cty.DynamicVal; len(lists[name]) > 0 {
			values[name] = cty.TupleVal(append(lists[name], rest))
		}
	}
	return values
}

func (m *module) dynamicBlocks(evaluate evaluator, block *hclsyntax.Block, context *hcl.EvalContext) (made []cty.Value, isKnown bool) {
	forEach, content := block.Body.Attributes["for_each"], firstBlock(block.Body, "content")
	if forEach == nil || content == nil {
		m.unknownBecause(block.TypeRange, "a dynamic block needs for_each and content")
		return nil, false
	}
	collection, marks := m.value(forEach.Expr, context).Unmark()
	if collection.IsKnown() && !isSequence(collection) && !isMapping(collection) {
		m.unknownBecause(forEach.SrcRange, "for_each is not a collection")
		return nil, false
	}
	if !collection.IsKnown() || isOpen(collection) || !m.admit(collection.LengthInt(), forEach.SrcRange) {
		return nil, false
	}
	iterator := blockName(block)
	if named := block.Body.Attributes["iterator"]; named != nil {
		iterator = dottedName(named.Expr)
	}
	for elements := collection.ElementIterator(); elements.Next(); {
		key, value := elements.Element()
		inner := withVariable(context, iterator, map[string]cty.Value{"key": key.WithMarks(marks), "value": value.WithMarks(marks)})
		made = append(made, cty.ObjectVal(m.bodyValuesBy(evaluate, content.Body, inner, nil)))
	}
	return made, true
}

func unknownBlock(dynamic *hclsyntax.Block) cty.Value {
	members := map[string]cty.Value{standInMember: unknown}
	if content := firstBlock(dynamic.Body, "content"); content != nil {
		for name := range content.Body.Attributes {
			members[name] = cty.DynamicVal
		}
		for _, block := range content.Body.Blocks {
			members[blockName(block)] = cty.DynamicVal
		}
	}
	return cty.ObjectVal(members)
}

// referenceTo opens a resource and its nested blocks, since the provider adds attributes to both.
func referenceTo(values map[string]cty.Value, body *hclsyntax.Body) cty.Value {
	members := map[string]cty.Value{}
	for name, value := range values {
		members[name] = value
		if body == nil || body.Attributes[name] == nil {
			members[name] = withOpenBlocks(value)
		}
	}
	return openObject(members)
}

func withOpenBlocks(value cty.Value) cty.Value {
	items := itemsOf(value)
	if len(items) == 0 || !isMapping(items[0]) {
		return value
	}
	for i, item := range items {
		if isMapping(item) {
			items[i] = referenceTo(membersOf(item), nil)
		}
	}
	return cty.TupleVal(items)
}
