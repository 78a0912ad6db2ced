package main

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// providerOf gives the name of a resource's provider configuration, such as "aws" or "aws.east".
func providerOf(resource *hclsyntax.Block) string {
	if written := resource.Body.Attributes["provider"]; written != nil {
		return dottedName(written.Expr)
	}
	name, _, _ := strings.Cut(resource.Labels[0], "_")
	return name
}

// providerAddress gives the full name that a plan has for a provider.
func (read *config) providerAddress(configuration string) string {
	name, _, _ := strings.Cut(configuration, ".")
	source := "hashicorp/" + name
	if name == "terraform" {
		source = "terraform.io/builtin/terraform"
	}
	if required := read.providerSources[name]; required != nil {
		// configuration_aliases fails to evaluate, and leaves the other members whole.
		entry, _ := required.Expr.Value(nil)
		if written, isWritten := membersOf(entry)["source"]; isWritten {
			source, _ = textOf(written)
		}
	}
	if strings.Count(source, "/") == 1 {
		source = "registry.terraform.io/" + source
	}
	return strings.ToLower(source)
}

// providerConstraint gives the versions that required_providers allows, or "". Its old form is the constraint alone.
func (read *config) providerConstraint(name string) string {
	required := read.providerSources[name]
	if required == nil {
		return ""
	}
	entry, _ := required.Expr.Value(nil)
	if isMapping(entry) {
		return textOr(membersOf(entry), "version", "")
	}
	constraint, _ := textOf(entry)
	return constraint
}

// providerSetting evaluates an attribute or the blocks of one name in the provider configuration that a module has or
// inherits. It is null when that is not set.
func (m *module) providerSetting(configuration, setting string) cty.Value {
	block := m.blocks["provider."+configuration]
	// An empty block only says that the caller passes the provider in.
	if block != nil && (m.caller == nil || len(block.Body.Blocks) > 0 || len(block.Body.Attributes) > strings.Count(configuration, ".")) {
		return m.once(setting+" of provider."+configuration, block.TypeRange, func() cty.Value {
			only := &hclsyntax.Body{Attributes: hclsyntax.Attributes{}}
			if attribute := block.Body.Attributes[setting]; attribute != nil {
				only.Attributes[setting] = attribute
			}
			for _, nested := range block.Body.Blocks {
				if blockName(nested) == setting {
					only.Blocks = append(only.Blocks, nested)
				}
			}
			return memberOrNull(m.bodyValues(only, m.context, nil), setting)
		})
	}
	if m.caller == nil {
		return cty.NullVal(cty.DynamicPseudoType)
	}
	if passed := m.given["providers"]; passed != nil {
		pairs, _ := hcl.ExprMap(passed.Expr)
		for _, pair := range pairs {
			if dottedName(pair.Key) == configuration {
				return m.caller.providerSetting(dottedName(pair.Value), setting)
			}
		}
	}
	return m.caller.providerSetting(configuration, setting)
}

func memberOrNull(members map[string]cty.Value, name string) cty.Value {
	if member, isPresent := members[name]; isPresent {
		return member
	}
	return cty.NullVal(cty.DynamicPseudoType)
}
