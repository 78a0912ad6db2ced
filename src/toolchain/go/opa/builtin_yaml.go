package main

import (
	"bytes"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
	"github.com/open-policy-agent/opa/v1/topdown/builtins"
	"sigs.k8s.io/yaml"
)

// yaml.unmarshal reads YAML as Kubernetes and Gatekeeper do, and as input files are read: `yes` is true.
func init() {
	topdown.RegisterBuiltinFunc(ast.YAMLUnmarshal.Name, unmarshalYAML)
}

func unmarshalYAML(_ topdown.BuiltinContext, operands []*ast.Term, yield func(*ast.Term) error) error {
	text, err := builtins.StringOperand(operands[0].Value, 1)
	if err != nil {
		return err
	}
	asJSON, err := yaml.YAMLToJSON([]byte(text))
	if err != nil {
		return err
	}
	value, err := ast.ValueFromReader(bytes.NewReader(asJSON))
	if err != nil {
		return err
	}
	return yield(ast.NewTerm(value))
}
