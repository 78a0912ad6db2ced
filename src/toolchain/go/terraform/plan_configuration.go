package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// configuration is the part of a plan that tells what is written, and what each expression refers to.
func (loaded *tree) configuration() object {
	providers := object{}
	root := loaded.describe("", providers)
	return object{"provider_config": providers, "root_module": root}
}

func (loaded *tree) describe(address string, providers object) object {
	for _, name := range loaded.names["provider"] {
		block, key := loaded.blocks[name], strings.TrimPrefix(name, "provider.")
		provider := object{
			"name": block.Labels[0], "full_name": loaded.providerAddress(key),
			"expressions": describeBody(block.Body, []string{"alias", "version"}),
		}
		setText(provider, "alias", literalText(block.Body, "alias"))
		setText(provider, "version_constraint", cmp.Or(loaded.providerConstraint(block.Labels[0]), literalText(block.Body, "version")))
		setText(provider, "module_address", address)
		providers[strings.TrimPrefix(address+":"+key, ":")] = provider
	}
	resources, calls, variables := []any{}, object{}, object{}
	for _, name := range slices.Concat(loaded.names["resource"], loaded.names["data"]) {
		resources = append(resources, describeOnce(loaded.blocks[name], describeResource))
	}
	for _, name := range loaded.names["module"] {
		block := loaded.blocks[name]
		call := describeRepeated(block, moduleArguments)
		setText(call, "source", literalText(block.Body, "source"))
		setText(call, "version_constraint", literalText(block.Body, "version"))
		if child := loaded.children[name]; child != nil {
			call["module"] = child.describe(strings.TrimPrefix(address+"."+name, "."), providers)
		}
		calls[block.Labels[0]] = call
	}
	for _, name := range loaded.names["variable"] {
		variables[loaded.blocks[name].Labels[0]] = describeOnce(loaded.blocks[name], describeVariable)
	}
	return object{"resources": resources, "module_calls": calls, "variables": variables}
}

func describeOnce(block *hclsyntax.Block, describe func(*hclsyntax.Block) object) rawJSON {
	if kept.descriptions[block] == "" {
		kept.descriptions[block] = encoded(describe(block))
	}
	return kept.descriptions[block]
}

func describeResource(block *hclsyntax.Block) object {
	resource := describeRepeated(block, resourceArguments)
	resource["address"], resource["type"], resource["name"] = nameOf(block), block.Labels[0], block.Labels[1]
	resource["mode"] = strings.Replace(block.Type, "resource", "managed", 1)
	resource["provider_config_key"] = providerOf(block)
	return resource
}

func describeVariable(block *hclsyntax.Block) object {
	variable := object{}
	if fallback := literal(block.Body, "default"); fallback.IsWhollyKnown() {
		variable["default"] = split(fallback).known
	}
	if markedAsDeclared(cty.True, block).IsMarked() {
		variable["sensitive"] = true
	}
	setText(variable, "description", literalText(block.Body, "description"))
	return variable
}

func setText(described object, name, text string) {
	if text != "" {
		described[name] = text
	}
}

func describeRepeated(block *hclsyntax.Block, ownArguments []string) object {
	described := object{"expressions": describeBody(block.Body, ownArguments)}
	for _, name := range []string{"count", "for_each"} {
		if attribute := block.Body.Attributes[name]; attribute != nil {
			described[name+"_expression"] = describeExpression(attribute.Expr)
		}
	}
	return described
}

// Terraform leaves dynamic blocks out. They are listed here, so that a policy can tell unknown blocks from absent ones.
func describeBody(body *hclsyntax.Body, skipped []string) object {
	described := object{}
	for name, attribute := range body.Attributes {
		if !slices.Contains(skipped, name) {
			described[name] = describeExpression(attribute.Expr)
		}
	}
	for _, block := range body.Blocks {
		name, inner := blockName(block), block
		if block.Type == "dynamic" {
			inner = firstBlock(block.Body, "content")
		}
		if inner != nil && !slices.Contains(skipped, name) {
			earlier, _ := described[name].([]any)
			described[name] = append(earlier, describeBody(inner.Body, nil))
		}
	}
	return described
}

func describeExpression(expression hcl.Expression) object {
	traversals := expression.Variables()
	if len(traversals) == 0 {
		if value, diagnostics := expression.Value(nil); !diagnostics.HasErrors() && value.IsWhollyKnown() {
			return object{"constant_value": split(value).known}
		}
		return object{}
	}
	references := []any{}
	for _, traversal := range traversals {
		prefixes := prefixesOf(traversal)
		for i := len(prefixes) - 1; i >= namesNeeded(prefixes[0])-1; i-- {
			references = append(references, prefixes[i])
		}
	}
	return object{"references": references}
}
