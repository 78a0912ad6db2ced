package main

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

type definitionID struct{ Source, Definition int }

// policy is what every operation on a whole policy is given.
type policy struct {
	Sources      []source
	Tests        bool
	Strict       bool
	Capabilities string
}

// Sources may share a path, so the compiler knows them by position.
func moduleName(source int) string { return fmt.Sprintf("%06d", source) }

// The last policy is kept analysed, since a run may go on to interpret it, or to compile it again with probes.
var lastAnalysed struct {
	policy   policy
	compiler *ast.Compiler
}

// analyse runs OPA's checks and rewrites: everything before planning or interpreting. Callers must not change the result.
func (policy policy) analyse() (*ast.Compiler, error) {
	if lastAnalysed.compiler == nil || !reflect.DeepEqual(policy, lastAnalysed.policy) {
		compiler, err := policy.check()
		if err != nil {
			return nil, err
		}
		lastAnalysed.policy, lastAnalysed.compiler = policy, compiler
	}
	return lastAnalysed.compiler, nil
}

func (policy policy) check() (_ *ast.Compiler, err error) {
	// OPA's type checker panics on some mixes of ref heads. It does not say where, but a stack trace would not help either.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("OPA's checker crashed on these policies (%v); it can do so when rules that share a name mix kinds of key or spell one number in two ways, so try separate names", cause)
		}
	}()
	modules, err := parseSources(policy.Sources)
	if err != nil {
		return nil, err
	}
	capabilities, err := loadCapabilities(policy.Capabilities)
	if err != nil {
		return nil, err
	}
	for {
		compiler := ast.NewCompiler().WithCapabilities(capabilities).WithStrict(policy.Strict).WithEnablePrintStatements(true)
		if compiler.Compile(policy.named(modules)); !compiler.Failed() {
			return compiler, nil
		}
		if !policy.rereadAsV0(modules, compiler.Errors) {
			return nil, located(compiler.Errors)
		}
	}
}

func (policy policy) named(modules []*ast.Module) map[string]*ast.Module {
	if policy.Tests {
		modules = runnableTests(modules)
	}
	named := make(map[string]*ast.Module, len(modules))
	for i, module := range modules {
		named[moduleName(i)] = module
	}
	return named
}

// A v0 file can parse as v1 and then fail v1's checks, for instance by calling re_match.
func (policy policy) rereadAsV0(modules []*ast.Module, faults ast.Errors) (changed bool) {
	for i, source := range policy.Sources {
		atFault := slices.ContainsFunc(faults, func(fault *ast.Error) bool {
			return fault.Location != nil && fault.Location.File == source.Path
		})
		if !atFault || source.Version != "" || modules[i].RegoVersion() != ast.RegoV1 {
			continue
		}
		module, err := parseAs(source, ast.RegoV0)
		if err == nil && !misreadsKeywords(module) && len(module.Rules) == len(modules[i].Rules) {
			modules[i], changed = module, true
		}
	}
	return changed
}
