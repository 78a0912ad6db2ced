package main

import (
	"errors"
	"reflect"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

type source struct {
	Path    string
	Text    string
	Version string
	Isolate *isolation
}

type isolation struct {
	Prefix []string
	Shared []string
}

// The last sources are kept parsed, since an outline is nearly always followed by a compile of the same ones.
var lastParsed struct {
	sources []source
	modules []*ast.Module
}

// parseSources gives one module a source. Callers must not change the modules.
func parseSources(sources []source) ([]*ast.Module, error) {
	if !reflect.DeepEqual(sources, lastParsed.sources) {
		modules := make([]*ast.Module, len(sources))
		for i, source := range sources {
			var err error
			if modules[i], err = parseSource(source); err != nil {
				return nil, located(err)
			}
		}
		lastParsed.sources, lastParsed.modules = sources, modules
	}
	return slices.Clone(lastParsed.modules), nil
}

func parseSource(source source) (*ast.Module, error) {
	if source.Version == "v0" {
		return parseAs(source, ast.RegoV0)
	}
	module, err := parseAs(source, ast.RegoV1)
	if err == nil || source.Version == "v1" {
		return module, err
	}
	module, errV0 := parseAs(source, ast.RegoV0)
	if errV0 == nil && !misreadsKeywords(module) {
		return module, nil
	}
	// The error comes from the version whose parser read further, which is most likely the one that the author meant.
	if firstErrorOffset(errV0) > firstErrorOffset(err) {
		return nil, errV0
	}
	return nil, err
}

func parseAs(source source, version ast.RegoVersion) (*ast.Module, error) {
	options := ast.ParserOptions{RegoVersion: version, ProcessAnnotation: true, Capabilities: allCapabilities()}
	module, err := ast.ParseModuleWithOpts(source.Path, source.Text, options)
	if err != nil || source.Isolate == nil {
		return module, err
	}
	_, err = ast.TransformRefs(module, source.Isolate.move)
	return module, err
}

// As v0, `x := 1 if { y }` parses without error: as a constant, and a rule named `if`.
func misreadsKeywords(module *ast.Module) bool {
	return slices.ContainsFunc(module.Rules, func(rule *ast.Rule) bool {
		return rule.Head.Ref()[0].Value == ast.Var("if")
	})
}

func firstErrorOffset(err error) int {
	var faults ast.Errors
	if errors.As(err, &faults) && len(faults) > 0 && faults[0].Location != nil {
		return faults[0].Location.Offset
	}
	return -1
}

func (isolation *isolation) move(ref ast.Ref) (ast.Value, error) {
	if !ref[0].Equal(ast.DefaultRootDocument) {
		return ref, nil
	}
	if len(ref) > 1 {
		if root, ok := ref[1].Value.(ast.String); ok && slices.Contains(isolation.Shared, string(root)) {
			return ref, nil
		}
	}
	moved := ast.Ref{ref[0]}
	for _, segment := range isolation.Prefix {
		moved = append(moved, ast.NewTerm(ast.String(segment)).SetLocation(ref[0].Location))
	}
	return append(moved, ref[1:]...), nil
}
