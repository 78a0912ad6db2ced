package main

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"policycheck/abi"
)

// A tree is a module's configuration together with those of the modules that it calls, before any count applies.
type tree struct {
	*config
	// modulePath is path.module, which starts from the root module.
	modulePath string
	// children go by names such as "module.network". A module that could not be read has none.
	children map[string]*tree
}

var localSource = regexp.MustCompile(`^\.\.?([/\\]|$)`)

func (run *evaluation) loadTree(folder, modulePath string, calls []string) (*tree, error) {
	listing := ask(question{Ask: "module", Path: folder})
	if listing.Failure != "" {
		return nil, abi.Problems{{Code: "folder", Message: listing.Failure, File: folder}}
	}
	read, err := run.readConfig(folder, listing.Names)
	if err != nil {
		return nil, err
	}
	loaded := &tree{read, modulePath, map[string]*tree{}}
	for _, name := range read.names["module"] {
		call := read.blocks[name]
		if loaded.children[name], err = run.loadChild(call, modulePath, append(slices.Clone(calls), call.Labels[0])); err != nil {
			return nil, err
		}
	}
	return loaded, nil
}

func (run *evaluation) loadChild(call *hclsyntax.Block, callerPath string, calls []string) (*tree, error) {
	if len(calls) > run.Limits.ModuleDepth {
		return nil, pastLimit(call.TypeRange, "modules call each other deeper than the limit of %d levels", run.Limits.ModuleDepth)
	}
	if run.moduleCalls++; run.moduleCalls > run.Limits.ModuleCalls {
		return nil, pastLimit(call.TypeRange, "the root module has more than the limit of %d module calls", run.Limits.ModuleCalls)
	}
	missing := func(code, message string) (*tree, error) {
		run.note(problemAt(code, call.TypeRange, message))
		return nil, nil
	}
	source := literalText(call.Body, "source")
	modulePath := path.Join(callerPath, strings.ReplaceAll(source, `\`, "/"))
	if !localSource.MatchString(source) {
		installed, isInstalled := run.Installed[strings.Join(calls, ".")]
		if !isInstalled || !isSameSource(source, installed.Source) {
			return missing("not-installed", nameOf(call))
		}
		modulePath = path.Clean(installed.Folder)
	}
	child, err := run.loadTree(run.fromRoot(modulePath), modulePath, calls)
	if problems, isProblem := err.(abi.Problems); isProblem && problems[0].Code == "folder" {
		if !localSource.MatchString(source) {
			return missing("not-installed", nameOf(call))
		}
		return missing("module", fmt.Sprintf("the module cannot be read (%s)", problems[0].Message))
	}
	return child, err
}

var sourceDecoration = regexp.MustCompile(`^\w+::|\w+://|git@|\.git\b|[/:]`)

// Terraform records a source in its long form, with a host or a scheme. A download of another source is out of date.
func isSameSource(written, recorded string) bool {
	bare := func(source string) string { return strings.ToLower(sourceDecoration.ReplaceAllString(source, "")) }
	return strings.HasSuffix(bare(recorded), bare(written))
}

// fromRoot turns a path as Terraform would open it into one for the host.
func (run *evaluation) fromRoot(name string) string {
	if isAbsolute(name) {
		return name
	}
	return path.Join(run.Folder, name)
}

func isAbsolute(name string) bool {
	return path.IsAbs(name) || len(name) > 2 && name[1:3] == ":/"
}
