package main

import (
	"path"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"policycheck/abi"
	"policycheck/hclparse"
)

type jsonForm func(hcl.Expression) (*hclsyntax.Body, hcl.Diagnostics)

// parseFile reads native or JSON syntax. fromJSON says what the members of a JSON file stand for.
// Root modules are often copies of each other, so a tree is kept under its file's name and content, wherever that is.
func (run *evaluation) parseFile(name string, fromJSON jsonForm) (*hclsyntax.Body, error) {
	key := path.Base(name) + " " + ask(question{"digest", name}).Text
	if _, isTaken := run.paths[key]; isTaken {
		key += " " + name
	}
	run.paths[key] = name
	if kept.files[key] == nil {
		body, err := parseAs(key, name, fromJSON)
		if err != nil {
			return nil, err
		}
		kept.files[key] = body
	}
	return kept.files[key], nil
}

// The ranges of the tree have the key in place of the file's name.
func parseAs(key, name string, fromJSON jsonForm) (*hclsyntax.Body, error) {
	file := ask(question{"text", name})
	if file.Failure != "" {
		return nil, abi.Problems{{Message: file.Failure, File: name}}
	}
	var body *hclsyntax.Body
	var diagnostics hcl.Diagnostics
	syntax := "HCL"
	if strings.HasSuffix(name, ".json") {
		syntax = "Terraform JSON"
		body, diagnostics = parseJSON(file.Text, key, fromJSON)
	} else {
		var native *hcl.File
		native, diagnostics = hclparse.Config([]byte(file.Text), key)
		body = native.Body.(*hclsyntax.Body)
	}
	if !diagnostics.HasErrors() {
		diagnostics = prepare(body)
	}
	if diagnostics.HasErrors() {
		problem := problemOf("syntax", diagnostics, hcl.Range{Filename: key})
		problem.Message = "invalid " + syntax + ": " + problem.Message
		return nil, abi.Problems{problem}
	}
	kept.sourceBytes += len(file.Text)
	return body, nil
}

// prepare changes parsed expressions in place, so that HCL evaluates what cannot be known as unknown and not as an error.
func prepare(root hclsyntax.Node) hcl.Diagnostics {
	return hclsyntax.VisitAll(root, func(node hclsyntax.Node) hcl.Diagnostics {
		switch node := node.(type) {
		case *hclsyntax.ScopeTraversalExpr:
			if len(node.Traversal) > 1 {
				node.Traversal = hcl.Traversal{node.Traversal[0], stepsOf(node.Traversal[1:])}
			}
		case *hclsyntax.RelativeTraversalExpr:
			node.Traversal = hcl.Traversal{stepsOf(node.Traversal)}
		case *hclsyntax.FunctionCallExpr:
			if !isFunction(node.Name) {
				node.Name = unknownFunction
			}
		case *hclsyntax.LiteralValueExpr:
			if node.Val.Type() == cty.Number && isExtreme(node.Val) {
				return failure("a number is out of range", node.SrcRange)
			}
		}
		return nil
	})
}

// literalText gives an attribute that is one string with no reference in it, or else "".
func literalText(body *hclsyntax.Body, name string) string {
	text, _ := textOf(literal(body, name))
	return text
}

func isLiterally(body *hclsyntax.Body, name string, expected cty.Value) bool {
	return convertedOrKept(literal(body, name), cty.Bool).RawEquals(expected)
}

func literal(body *hclsyntax.Body, name string) cty.Value {
	if attribute, isWritten := body.Attributes[name]; isWritten {
		if value, diagnostics := attribute.Expr.Value(nil); !diagnostics.HasErrors() {
			return value
		}
	}
	return cty.DynamicVal
}

// dottedName reads a name such as aws.east, which old configurations and JSON put in quotes.
func dottedName(expression hcl.Expression) string {
	if traversal, diagnostics := hcl.AbsTraversalForExpr(expression); !diagnostics.HasErrors() {
		prefixes := prefixesOf(traversal)
		return prefixes[len(prefixes)-1]
	}
	value, _ := expression.Value(nil)
	text, _ := textOf(value)
	return text
}

// blockName is the name that a block has among the values, which for a dynamic block is its label.
func blockName(block *hclsyntax.Block) string {
	if block.Type == "dynamic" && len(block.Labels) == 1 {
		return block.Labels[0]
	}
	return block.Type
}

func firstBlock(body *hclsyntax.Body, name string) *hclsyntax.Block {
	for _, block := range body.Blocks {
		if block.Type == name {
			return block
		}
	}
	return nil
}
