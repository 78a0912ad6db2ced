package main

import (
	"fmt"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"policycheck/abi"
)

// ruleNames tells what a name in a body that is not yet compiled refers to.
type ruleNames struct {
	// Keyed by a rule's package and first segment.
	defined map[string]bool
	// Keyed by the whole path.
	sets map[string]bool
}

func namesIn(modules []*ast.Module) ruleNames {
	names := ruleNames{map[string]bool{}, map[string]bool{}}
	for _, module := range modules {
		for _, rule := range module.Rules {
			head := rule.Head.Ref()
			names.defined[module.Package.Path.Extend(head[:1]).String()] = true
			if rule.Head.RuleKind() == ast.MultiValue {
				names.sets[module.Package.Path.Extend(head).String()] = true
			}
		}
	}
	return names
}

// resolve gives the document that a name stands for, or nil for a local variable.
func (names ruleNames) resolve(module *ast.Module, rule *ast.Rule, name ast.Var) ast.Ref {
	root := ast.Ref{ast.NewTerm(name)}
	if declares(rule.Body, name) {
		return nil
	}
	if ast.ReservedVars.Contains(name) {
		return root
	}
	for _, imported := range module.Imports {
		if path, ok := imported.Path.Value.(ast.Ref); ok && imported.Name() == name {
			return path
		}
	}
	if path := module.Package.Path.Extend(root); names.defined[path.String()] {
		return path
	}
	return nil
}

func declares(body ast.Body, name ast.Var) bool {
	return slices.ContainsFunc(body, func(expr *ast.Expr) bool {
		var patterns []*ast.Term
		if expr.IsAssignment() {
			patterns = expr.Operands()[:1]
		} else if some, ok := expr.Terms.(*ast.SomeDecl); ok {
			patterns = some.Symbols
			if membership, ok := patterns[0].Value.(ast.Call); ok {
				patterns = membership[1 : len(membership)-1]
			}
		}
		return variablesIn(ast.ArrayTerm(patterns...)).Contains(name)
	})
}

func variablesIn(node any) ast.VarSet {
	visitor := ast.NewVarVisitor().WithParams(ast.VarVisitorParams{SkipRefCallHead: true, SkipClosures: true})
	visitor.Walk(node)
	return visitor.Vars()
}

// announceCases calls internal.test_case as soon as a case's name is known. A case that fails leaves
// nothing in the test's value, so only this call tells that it existed.
func (names ruleNames) announceCases(module *ast.Module, rule *ast.Rule, nameLength int) {
	key := ast.ArrayTerm(rule.Head.Ref()[nameLength:].Copy()...).SetLocation(rule.Head.Location)
	announced := slices.ContainsFunc(rule.Body, func(expr *ast.Expr) bool {
		return expr.IsCall() && expr.Operator().String() == ast.InternalTestCase.Name
	})
	if announced || len(rule.Head.Ref()) == nameLength {
		return
	}
	position := 0
	for variable := range variablesIn(key) {
		if names.resolve(module, rule, variable) != nil {
			continue
		}
		position = max(position, 1+slices.IndexFunc(rule.Body, func(expr *ast.Expr) bool {
			some, ok := expr.Terms.(*ast.SomeDecl)
			if !ok {
				return variablesIn(expr).Contains(variable)
			}
			membership, binds := some.Symbols[0].Value.(ast.Call)
			return binds && variablesIn(ast.ArrayTerm(membership[1:]...)).Contains(variable)
		}))
	}
	call := ast.InternalTestCase.Expr(key).SetLocation(rule.Head.Location)
	rule.Body = ast.NewBody(slices.Insert(rule.Body, position, call)...)
}

// setsAsConditions finds `deny` and `not deny`, which do not ask whether the set is empty.
func (names ruleNames) setsAsConditions(module *ast.Module, rule *ast.Rule) (found abi.Problems) {
	for _, expr := range rule.Body {
		term, ok := expr.Terms.(*ast.Term)
		if !ok || term.Location == nil {
			continue
		}
		ref, ok := term.Value.(ast.Ref)
		if !ok {
			ref = ast.Ref{term}
		}
		name, ok := ref[0].Value.(ast.Var)
		if !ok {
			continue
		}
		if path := names.resolve(module, rule, name); path == nil || !names.sets[path.Concat(ref[1:]).String()] {
			continue
		}
		format := "`%[1]s` always holds, since even an empty set is defined: write count(%[1]s) > 0"
		if expr.Negated {
			format = "`not %[1]s` never holds, since even an empty set is defined: write count(%[1]s) == 0"
		}
		at := term.Location
		found = append(found, abi.Problem{Message: fmt.Sprintf(format, at.Text), File: at.File, Line: at.Row})
	}
	return found
}
