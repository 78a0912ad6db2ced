package main

import (
	"github.com/open-policy-agent/opa/policycheck/portable"
	"github.com/open-policy-agent/opa/v1/ast"
	"policycheck/abi"
)

// These operations serve audits of a cluster, and exports of rules to other hosts of OPA.
func init() {
	abi.Register("kinds", reportedKinds)
	abi.Register("extract", extract)
	abi.Register("oldestOpa", oldestOpa)
}

// A root is some definitions of a set, or else all that a reference leads to.
type root struct {
	Definitions []definitionID
	Ref         string
}

func (root root) resolve(compiler *ast.Compiler) (resolved portable.Root, err error) {
	for _, id := range root.Definitions {
		resolved.Rules = append(resolved.Rules, compiler.Modules[moduleName(id.Source)].Rules[id.Definition])
	}
	if root.Ref != "" {
		resolved.Ref, err = ast.ParseRef(root.Ref)
	}
	return resolved, err
}

func reportedKinds(request struct {
	policy
	Roots []root
}) ([]portable.Kinds, error) {
	compiler, err := request.analyse()
	if err != nil {
		return nil, err
	}
	finder := portable.NewKindFinder(compiler)
	found := make([]portable.Kinds, len(request.Roots))
	for i, root := range request.Roots {
		resolved, err := root.resolve(compiler)
		if err != nil {
			return nil, err
		}
		found[i] = finder.Find(resolved)
	}
	return found, nil
}

func extract(request struct {
	policy
	Parts []struct {
		root
		Prefix []string
	}
}) ([]*portable.Extract, error) {
	compiler, err := request.analyse()
	if err != nil {
		return nil, err
	}
	written, _ := parseSources(request.Sources)
	files := make([]portable.File, len(written))
	for i, source := range request.Sources {
		compiled := compiler.Modules[moduleName(i)]
		// The checker may have had a file read again as v0.
		if compiled.RegoVersion() != written[i].RegoVersion() {
			written[i], _ = parseAs(source, ast.RegoV0)
		}
		files[i] = portable.File{Path: source.Path, Text: source.Text, Written: written[i], Compiled: compiled}
	}
	extracts := make([]*portable.Extract, len(request.Parts))
	for i, part := range request.Parts {
		resolved, err := part.resolve(compiler)
		if err == nil {
			extracts[i], err = portable.NewExtract(compiler, files, resolved, part.Prefix)
		}
		if err != nil {
			return nil, located(err)
		}
	}
	return extracts, nil
}

// oldestOpa checks a policy, and gives the first release of OPA that has all that the policy uses.
func oldestOpa(request policy) (string, error) {
	compiler, err := request.analyse()
	if err != nil {
		return "", err
	}
	version, _ := compiler.Required.MinimumCompatibleVersion()
	return version, nil
}
