package main

import (
	"io"
	"strings"

	yamlv2 "go.yaml.in/yaml/v2"
	yamlv3 "go.yaml.in/yaml/v3"
	"sigs.k8s.io/yaml"

	"policycheck/abi"
)

func init() {
	register("yaml", parseYAML)
	abi.Register("yaml-outline", outlineYAML)
}

// parseYAML is Kubernetes' own reading of one document, except that it refuses the text that Kubernetes would skip.
func parseYAML(input request) (parsed, error) {
	invalid := problem("Kubernetes cannot read this document", 0)
	decoder := yamlv2.NewDecoder(strings.NewReader(input.Text))
	var value any
	if err := decoder.Decode(&value); err != nil && err != io.EOF {
		if strings.Contains(err.Error(), "excessive aliasing") {
			return parsed{}, errExpansion
		}
		return parsed{}, invalid
	}
	if decoder.Decode(new(any)) != io.EOF {
		return parsed{}, invalid
	}
	left := budget{values: input.MaxValues + len(input.Text), bytes: input.MaxBytes + len(input.Text)}
	if !left.spend(value) {
		return parsed{}, errExpansion
	}
	encoded, err := yaml.YAMLToJSON([]byte(input.Text))
	if err != nil {
		return parsed{}, invalid
	}
	return parsed{JSON: string(encoded)}, nil
}

type budget struct{ values, bytes int }

func (left *budget) spend(value any) bool {
	left.values--
	switch value := value.(type) {
	case string:
		left.bytes -= len(value)
	case []any:
		for _, item := range value {
			left.spend(item)
		}
	case map[any]any:
		for key, member := range value {
			left.spend(key)
			left.spend(member)
		}
	}
	return left.values >= 0 && left.bytes >= 0
}

// outline says where a node is written: for a member of a mapping, where its key is.
type outline struct {
	Key      string    `json:"key"`
	Line     int       `json:"line"`
	Column   int       `json:"column"`
	Children []outline `json:"children,omitempty"`
}

func outlineYAML(input request) (outline, error) {
	var document yamlv3.Node
	if err := yamlv3.Unmarshal([]byte(input.Text), &document); err != nil || len(document.Content) == 0 {
		return outline{Line: 1, Column: 1}, nil
	}
	return outlineOf(document.Content[0], document.Content[0]), nil
}

func outlineOf(key, node *yamlv3.Node) outline {
	result := outline{Key: key.Value, Line: key.Line, Column: key.Column}
	for index, child := range node.Content {
		if node.Kind == yamlv3.SequenceNode {
			result.Children = append(result.Children, outlineOf(child, child))
		} else if index%2 == 1 {
			result.Children = append(result.Children, outlineOf(node.Content[index-1], child))
		}
	}
	return result
}
