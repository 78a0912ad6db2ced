package main

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// readPolicyDocument evaluates one instance of an aws_iam_policy_document. Terraform puts off reading one until apply if
// it waits for a resource, and a plan then has its arguments in place of its JSON.
func (m *module) readPolicyDocument(name string, each instance) cty.Value {
	block := m.blocks[name]
	arguments := m.bodyValues(block.Body, each.context, resourceArguments)
	if cty.ObjectVal(arguments).IsWhollyKnown() && !m.waitsForResource(block) {
		return policyDocument(arguments)
	}
	arguments = withPolicyTypes(arguments)
	arguments["json"], arguments["minified_json"] = unknown, unknown
	m.resources[name] = append(m.resources[name], resourceInstance{key: each.key, values: arguments})
	drafted := m.bodyValuesBy(m.draft, block.Body, each.context, resourceArguments)
	if cty.ObjectVal(drafted).IsWhollyKnown() {
		if text, isMade := membersOf(policyDocument(drafted))["minified_json"]; isMade {
			return openObject(map[string]cty.Value{draftMember: text})
		}
	}
	return openObject(nil)
}

var policySets = setOf("actions not_actions resources not_resources identifiers")

func withPolicyTypes(arguments map[string]cty.Value) map[string]cty.Value {
	for name, value := range arguments {
		items := itemsOf(value)
		if policySets[name] {
			arguments[name] = asKind("set(string)", value)
		} else if name == "values" {
			arguments[name] = convertedOrKept(value, cty.List(cty.String))
		} else if slices.ContainsFunc(items, isMapping) {
			for i, item := range items {
				if isMapping(item) {
					items[i] = cty.ObjectVal(withPolicyTypes(membersOf(item)))
				}
			}
			arguments[name] = cty.TupleVal(items)
		}
	}
	return arguments
}

// A data source waits for the resources that it names, and for whatever it or a module around it depends on.
func (m *module) waitsForResource(data *hclsyntax.Block) bool {
	for inner := m; inner.caller != nil; inner = inner.caller {
		if inner.caller.dependsOnChanges(inner.given["depends_on"]) {
			return true
		}
	}
	return m.dependsOnChanges(data.Body.Attributes["depends_on"]) || slices.ContainsFunc(namesIn(data.Body), m.hasInstances)
}

// A module that is depended on is taken to have resources.
func (m *module) dependsOnChanges(dependsOn *hclsyntax.Attribute) bool {
	return dependsOn != nil && slices.ContainsFunc(namesIn(dependsOn), func(name string) bool {
		return m.hasInstances(name) || m.blocks[name] != nil && m.blocks[name].Type == "module"
	})
}

func (m *module) hasInstances(name string) bool {
	block := m.blocks[name]
	if block == nil || block.Type != "resource" {
		return false
	}
	m.resource(name)
	return len(m.resources[name]) > 0
}

// namesIn gives the first two names of each reference under a node, such as "var.size" or "aws_vpc.main".
func namesIn(root hclsyntax.Node) (names []string) {
	hclsyntax.VisitAll(root, func(node hclsyntax.Node) hcl.Diagnostics {
		if reference, isReference := node.(*hclsyntax.ScopeTraversalExpr); isReference {
			if prefixes := prefixesOf(reference.Traversal); len(prefixes) > 1 {
				names = append(names, prefixes[1])
			}
		}
		return nil
	})
	return names
}
