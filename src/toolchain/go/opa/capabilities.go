package main

import (
	"fmt"
	"strings"
	"sync"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"
)

// conftest's built-ins. The host answers them, and is told which policy file made the call.
var conftestBuiltins = map[string]*types.Function{
	"parse_config":                types.NewFunction(types.Args(types.S, types.S), types.A),
	"parse_config_file":           types.NewFunction(types.Args(types.S), types.A),
	"parse_combined_config_files": types.NewFunction(types.Args(types.NewArray(nil, types.S)), types.A),
}

func init() {
	for name, declaration := range conftestBuiltins {
		ast.RegisterBuiltin(&ast.Builtin{Name: name, Decl: declaration})
	}
}

var allCapabilities = sync.OnceValue(func() *ast.Capabilities { return ast.CapabilitiesForThisVersion() })

func loadCapabilities(text string) (*ast.Capabilities, error) {
	if text == "" {
		return allCapabilities(), nil
	}
	capabilities, err := ast.LoadCapabilitiesJSON(strings.NewReader(text))
	if err != nil {
		return nil, fmt.Errorf("the capabilities file is not valid: %w", err)
	}
	return capabilities, nil
}
