package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"policycheck/abi"
)

func init() { abi.Register("tests", listTests) }

type unitTest struct {
	Source     int    `json:"source"`
	Definition int    `json:"definition"`
	Name       string `json:"name"`
	Ref        string `json:"ref"`
	// "plain", "cases" for an object with a member for each case, "todo" or "function".
	Kind string `json:"kind"`
}

type testList struct {
	Tests []unitTest `json:"tests"`
	// Expressions whose outcome cannot depend on the policy.
	Notices abi.Problems `json:"notices"`
}

func listTests(request struct{ Sources []source }) (*testList, error) {
	modules, err := parseSources(request.Sources)
	if err != nil {
		return nil, err
	}
	list := &testList{Tests: []unitTest{}, Notices: abi.Problems{}}
	names := namesIn(modules)
	for i, module := range runnableTests(modules) {
		for j, rule := range module.Rules {
			name, todo := testName(rule)
			if name == nil {
				continue
			}
			kind := "plain"
			switch {
			case todo:
				kind = "todo"
			case len(rule.Head.Args) > 0:
				kind = "function"
			case rule.Head.DocKind() == ast.PartialObjectDoc:
				kind = "cases"
			}
			list.Tests = append(list.Tests, unitTest{i, j, name.String(), module.Package.Path.Extend(name).String(), kind})
			if !todo {
				list.Notices = append(list.Notices, names.setsAsConditions(module, rule)...)
			}
		}
	}
	return list, nil
}

// testName is a rule's head up to the segment that makes it a test, or nil.
func testName(rule *ast.Rule) (name ast.Ref, todo bool) {
	head := rule.Head.Ref().GroundPrefix()
	for i, segment := range head {
		text := segmentText(segment)
		if todo = strings.HasPrefix(text, "todo_test_"); todo || strings.HasPrefix(text, "test_") {
			return head[:i+1], todo
		}
	}
	return nil, false
}

func segmentText(segment *ast.Term) string {
	switch value := segment.Value.(type) {
	case ast.Var:
		return string(value)
	case ast.String:
		return string(value)
	}
	return ""
}

// runnableTests gives every definition of a test a name of its own, and has tests announce their cases.
func runnableTests(parsed []*ast.Module) []*ast.Module {
	modules := slices.Clone(parsed)
	names := namesIn(parsed)
	seen := map[string]int{}
	for i, module := range parsed {
		for j, rule := range module.Rules {
			name, todo := testName(rule)
			if name == nil || todo || len(rule.Head.Args) > 0 {
				continue
			}
			if modules[i] == module {
				modules[i] = module.Copy()
			}
			path := module.Package.Path.Extend(name).String()
			if seen[path] > 0 {
				renameSegment(modules[i].Rules[j], len(name)-1, fmt.Sprintf("#%02d", seen[path]))
			}
			seen[path]++
			names.announceCases(module, modules[i].Rules[j], len(name))
		}
	}
	return modules
}

func renameSegment(first *ast.Rule, position int, suffix string) {
	for rule := first; rule != nil; rule = rule.Else {
		head := rule.Head.Ref().Copy()
		text := segmentText(head[position]) + suffix
		var segment ast.Value = ast.String(text)
		if position == 0 {
			segment = ast.Var(text)
			if rule.Head.Name != "" {
				rule.Head.Name = ast.Var(text)
			}
		}
		head[position] = ast.NewTerm(segment).SetLocation(head[position].Location)
		rule.Head.SetRef(head)
	}
}
