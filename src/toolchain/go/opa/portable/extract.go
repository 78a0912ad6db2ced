package portable

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// File is one source, as it was parsed and as it was checked. Both modules have the same rules in the same order.
type File struct {
	Path, Text        string
	Written, Compiled *ast.Module
}

// Extract is all the Rego that a root uses, moved beneath a prefix in data. Its paths leave that prefix out.
type Extract struct {
	// One of the modules has syntax that v0 lacks, such as a template string. Otherwise they can be read as v0.
	NeedsV1  bool       `json:"needsV1"`
	Modules  []string   `json:"modules"`
	Packages [][]string `json:"packages"`
	Rules    [][]string `json:"rules"`
	Reads    []Read     `json:"reads"`
	// The paths in data that `with` replaces.
	Replaced [][]string `json:"replaced"`
	Calls    []Call     `json:"calls"`
}

// Read is a reference into data.
type Read struct {
	// Its keys, up to the first that is not a string.
	Path []string `json:"path"`
	// Each of its keys: a string, true for another key that is looked up, or false for a loop over them all.
	Steps []any `json:"steps"`
	// Some package's name starts as it does.
	IsInPackage bool   `json:"isInPackage"`
	File        string `json:"file"`
	Line        int    `json:"line"`
}

// Call is a use of a built-in function.
type Call struct {
	Name string `json:"name"`
	File string `json:"file"`
	Line int    `json:"line"`
}

func NewExtract(compiler *ast.Compiler, files []File, root Root, prefix []string) (*Extract, error) {
	extract := &Extract{false, []string{}, [][]string{}, [][]string{}, []Read{}, [][]string{}, []Call{}}
	kept := reach(compiler, root, extract)
	mover := newMover(prefix)
	for _, file := range files {
		var indexes []int
		for i, rule := range file.Compiled.Rules {
			if kept[rule] {
				indexes = append(indexes, i)
				extract.Rules = append(extract.Rules, keysOf(rule.Ref()))
				// The checker has replaced this call with its result.
				if uses(file.Written.Rules[i], ast.RegoMetadataChain.Ref()) {
					extract.Calls = append(extract.Calls, Call{ast.RegoMetadataChain.Name, file.Path, rule.Location.Row})
				}
			}
		}
		path := keysOf(file.Compiled.Package.Path)
		// A package that is read whole is an object even when it has no rules.
		isRead := slices.ContainsFunc(extract.Reads, func(read Read) bool { return read.covers(path) })
		if len(indexes) == 0 && !isRead {
			continue
		}
		text, err := mover.module(file, indexes)
		if err != nil {
			return nil, err
		}
		extract.Modules, extract.Packages = append(extract.Modules, text), append(extract.Packages, path)
	}
	extract.Modules = append(extract.Modules, mover.inputModules()...)
	extract.NeedsV1 = mover.needsV1
	return extract, nil
}

func (read Read) covers(path []string) bool {
	for i, step := range read.Steps[:min(len(read.Steps), len(path))] {
		if key, isConstant := step.(string); isConstant && key != path[i] {
			return false
		}
	}
	return len(read.Steps) <= len(path)
}

// keysOf gives the keys that follow a reference's head, up to the first that is not a string.
func keysOf(ref ast.Ref) []string {
	keys := []string{}
	for _, term := range ref[1:] {
		key, ok := term.Value.(ast.String)
		if !ok {
			break
		}
		keys = append(keys, string(key))
	}
	return keys
}

func uses(rule *ast.Rule, wanted ast.Ref) (found bool) {
	ast.WalkRefs(rule, func(ref ast.Ref) bool {
		found = found || ref.Equal(wanted)
		return found
	})
	return found
}
