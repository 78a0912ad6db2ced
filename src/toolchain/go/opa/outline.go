package main

import (
	"bytes"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"policycheck/abi"
)

func init() { abi.Register("outline", outline) }

type moduleOutline struct {
	Path        string       `json:"path"`
	Version     string       `json:"version"`
	Package     string       `json:"package"`
	Definitions []definition `json:"definitions"`
}

type definition struct {
	Name        string             `json:"name"`
	Path        []string           `json:"path"`
	Kind        string             `json:"kind"`
	IsDefault   bool               `json:"isDefault"`
	Literal     string             `json:"literal,omitempty"`
	Line        int                `json:"line"`
	EndLine     int                `json:"endLine"`
	Annotations []*ast.Annotations `json:"annotations"`
}

func outline(request struct{ Sources []source }) ([]moduleOutline, error) {
	modules, err := parseSources(request.Sources)
	if err != nil {
		return nil, err
	}
	annotations, faults := ast.BuildAnnotationSet(modules)
	if len(faults) > 0 {
		return nil, located(faults)
	}
	outlines := make([]moduleOutline, len(modules))
	for i, module := range modules {
		outlines[i] = moduleOutline{
			Path:        request.Sources[i].Path,
			Version:     "v1",
			Package:     strings.TrimPrefix(module.Package.Path.String(), "data."),
			Definitions: make([]definition, len(module.Rules)),
		}
		if module.RegoVersion() != ast.RegoV1 {
			outlines[i].Version = "v0"
		}
		for j, rule := range module.Rules {
			outlines[i].Definitions[j] = describe(rule, annotations)
		}
	}
	return outlines, nil
}

func describe(rule *ast.Rule, annotations *ast.AnnotationSet) definition {
	head := rule.Head.Ref()
	described := definition{
		Name:        string(head[0].Value.(ast.Var)),
		IsDefault:   rule.Default,
		Line:        rule.Location.Row,
		EndLine:     rule.Location.Row + bytes.Count(rule.Location.Text, []byte("\n")),
		Annotations: []*ast.Annotations{},
	}
	described.Path = []string{described.Name}
	for _, segment := range head.StringPrefix()[1:] {
		described.Path = append(described.Path, string(segment.Value.(ast.String)))
	}
	switch {
	case len(rule.Head.Args) > 0:
		described.Kind = "function"
	case len(described.Path) < len(head):
		described.Kind = "object"
	case rule.Head.RuleKind() == ast.MultiValue:
		described.Kind, described.Literal = "set", literalType(rule.Head.Key)
	default:
		described.Kind, described.Literal = "value", literalType(rule.Head.Value)
	}
	for _, link := range annotations.Chain(rule) {
		if link.Annotations != nil {
			described.Annotations = append(described.Annotations, link.Annotations)
		}
	}
	return described
}

func literalType(term *ast.Term) string {
	switch term.Value.(type) {
	case ast.Null, ast.Boolean, ast.Number, ast.String, *ast.Array, ast.Object, ast.Set:
		return ast.ValueName(term.Value)
	}
	return ""
}
