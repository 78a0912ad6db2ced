// Evaluates a Terraform root module from its source, with no provider and no state, into the parts of a plan.
package main

import (
	"cmp"
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"policycheck/abi"
)

// Every path in a request or a reply has forward slashes, and starts from the host's working folder.
type request struct {
	Folder         string `json:"folder"`
	AbsoluteFolder string `json:"absoluteFolder"`
	// VariableFiles are in order, and a later one wins.
	VariableFiles []string `json:"variableFiles"`
	// UnsureDefaults makes a root variable unknown unless one of those files sets it.
	UnsureDefaults bool `json:"unsureDefaults"`
	// Installed maps a module's key, such as "network.subnets", to what `terraform init` downloaded for it.
	Installed map[string]installedModule `json:"installed"`
	Limits    limits                     `json:"limits"`
}

type installedModule struct {
	Folder string `json:"folder"`
	Source string `json:"source"`
}

type reply struct {
	// Plan is JSON text, so that large integers reach the host unrounded.
	Plan string `json:"plan"`
	// Folders are those of the modules that were read.
	Folders []string `json:"folders"`
	// Gaps are the modules and expressions whose content is missing from the plan.
	Gaps abi.Problems `json:"gaps"`
}

// An evaluation is the work on one root module.
type evaluation struct {
	request
	functions map[string]function.Function
	configs   map[string]*config
	// paths gives the file for the key that a syntax tree's ranges have.
	paths   map[string]string
	folders []string
	gaps    abi.Problems
	noted   map[abi.Problem]bool
	// refusal ends the evaluation. It is no panic, because `try` would catch that.
	refusal error
	// unspent is what the rest of the plan may hold.
	unspent       limits
	instances     int
	moduleCalls   int
	depth         int
	templateDepth int
}

func init() { abi.Register("evaluate", evaluate) }

func evaluate(input request) (reply, error) {
	forgetIfFull()
	run := &evaluation{
		request: input, unspent: input.Limits,
		configs: map[string]*config{}, paths: map[string]string{}, noted: map[abi.Problem]bool{},
	}
	run.functions = run.allFunctions()
	plan, err := run.plannedJSON()
	problems, _ := err.(abi.Problems)
	for _, list := range []abi.Problems{problems, run.gaps} {
		for i, problem := range list {
			list[i].File = cmp.Or(run.paths[problem.File], problem.File)
		}
	}
	return reply{Plan: string(plan), Folders: run.folders, Gaps: run.gaps}, err
}

func (run *evaluation) plannedJSON() (rawJSON, error) {
	tree, err := run.loadTree(run.Folder, ".", nil)
	if err != nil {
		return "", err
	}
	root := run.newModule(tree, "")
	if root.given, err = run.readVariableFiles(tree); err != nil {
		return "", err
	}
	plan := encoded(root.plan())
	if len(plan) > run.Limits.Bytes {
		run.refuse(run.tooLarge(hcl.Range{}))
	}
	return plan, run.refusal
}

// value evaluates an expression. One that fails is unknown, and is noted as a gap if its block is sure to exist.
func (run *evaluation) value(expression hcl.Expression, context *hcl.EvalContext) cty.Value {
	if run.refusal != nil {
		return cty.DynamicVal
	}
	value, diagnostics := expression.Value(context)
	if diagnostics.HasErrors() {
		if !isSupposed(context) {
			run.note(problemOf("expression", diagnostics, expression.Range()))
		}
		return cty.DynamicVal
	}
	return value
}

func (run *evaluation) note(gap abi.Problem) {
	if !run.noted[gap] {
		run.noted[gap] = true
		run.gaps = append(run.gaps, gap)
	}
}

// unknownBecause notes a fault in the configuration, and gives the value that stands in for the faulty one.
func (run *evaluation) unknownBecause(place hcl.Range, format string, arguments ...any) cty.Value {
	run.note(problemAt("expression", place, fmt.Sprintf(format, arguments...)))
	return cty.DynamicVal
}

func main() {}
