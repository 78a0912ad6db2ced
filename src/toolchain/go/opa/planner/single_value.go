package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// singleValue plans a complete rule or a function.
func (b *builder) singleValue(group *ast.TreeNode, output asked) *Function {
	role, arity := Document, len(group.Values[0].Head.Args)+len(output.params)
	if holdsFunction(group) {
		role = UserFunction
	}
	return b.variantOf(subject{group, "value"}, output, role, arity, func(b *builder) {
		rules := slices.DeleteFunc(slices.Clone(group.Values), func(rule *ast.Rule) bool { return rule.Default })
		b.watchArguments(group.Values[0].Head)
		if shareOneValue(rules) {
			for _, rule := range rules {
				for _, branch := range branchesOf(rule) {
					b.unlessDecided(branch, output)
				}
			}
		} else {
			b.compareValues(rules, output)
		}
		if i := slices.IndexFunc(group.Values, func(rule *ast.Rule) bool { return rule.Default }); i >= 0 {
			b.unlessDecided(group.Values[i], output)
		}
		if output.patterns != nil && !shareOneValue(group.Values) && (len(group.Values) > 1 || group.Values[0].Else != nil || b.effects > 0) {
			// The interpreter caches this value, although the function may have another when no output is given.
			b.definition(group.Values[0].Head.Location, func() {
				b.emit(&ir.IsDefinedStmt{Source: b.function.Return})
				b.remark(givenOutput)
			})
		}
	})
}

// shareOneValue says whether all branches give the same constant, so that the first to hold settles the result.
func shareOneValue(rules []*ast.Rule) bool {
	return !slices.ContainsFunc(rules, func(rule *ast.Rule) bool {
		return slices.ContainsFunc(branchesOf(rule), func(branch *ast.Rule) bool {
			return !isConstant(branch.Head.Value) || !branch.Head.Value.Equal(rules[0].Head.Value)
		})
	})
}

// unlessDecided plans a branch that runs only while there is no result, and stops at its first solution.
func (b *builder) unlessDecided(branch *ast.Rule, output asked) {
	b.definition(branch.Head.Location, func() {
		start := b.mark()
		b.emit(&ir.IsUndefinedStmt{Source: b.function.Return})
		b.emit(&ir.AssignVarOnceStmt{Source: b.branchValue(branch, output), Target: b.function.Return})
		// Going on could reach an error that the verdict did not.
		if !b.AllSolutions || b.effects > start.effects {
			b.stopLoops(start)
		} else if len(b.loops) > start.loops {
			b.attempt(func() {
				b.runtime("is_not_tracing", emit.Bool(true))
				b.stopLoops(start)
			})
		}
	})
}

// compareValues plans rules that must all be run, since two different values are a conflict.
func (b *builder) compareValues(rules []*ast.Rule, output asked) {
	latest, earlierBranchHeld, agree := b.local(), b.local(), b.local()
	var branches []*ast.Rule
	for _, rule := range rules {
		branches = append(branches, branchesOf(rule)...)
	}
	needsAgreement := false
	for i, rule := range rules {
		for _, branch := range branchesOf(rule) {
			b.definition(branch.Head.Location, func() {
				if branch != rule {
					b.emit(&ir.IsUndefinedStmt{Source: earlierBranchHeld})
				} else if rule.Else != nil {
					b.emit(&ir.ResetLocalStmt{Target: earlierBranchHeld})
				}
				block, position, start := b.block, len(b.block.Stmts), b.mark()
				value := b.branchValue(branch, output)
				if branch.Else != nil {
					b.raiseFlag(earlierBranchHeld)
				}
				if b.effects > start.effects && (i > 0 || len(b.loops) > 0) && b.canAgree(branch, branches) {
					needsAgreement = true
					b.insertAt(block, position, func() {
						b.requireOneOf(&ir.IsUndefinedStmt{Source: agree}, &ir.IsUndefinedStmt{Source: b.function.Return})
					})
					b.attempt(func() {
						b.emit(&ir.IsDefinedStmt{Source: agree})
						b.stopLoops(start)
					})
				}
				if i > 0 || len(b.loops) > 0 {
					b.effects++
				}
				// The statement that finds conflicts keeps the last of equal values, but 1.0 must not displace 1.
				b.emit(&ir.AssignVarOnceStmt{Source: value, Target: latest})
				if len(b.loops) > 0 {
					b.runtime("note_value", emit.Operand(b.function.Return), value)
				}
				if len(branch.Head.Args) > 0 && i > 0 {
					b.watch("value", cachedSpelling, emit.Operand(b.function.Return), value)
				}
				b.emit(&ir.IsUndefinedStmt{Source: b.function.Return})
				b.emit(&ir.AssignVarStmt{Source: value, Target: b.function.Return})
			})
		}
	}
	if needsAgreement {
		definitions := b.function.Blocks
		b.function.Blocks = nil
		b.definition(nil, func() { b.findAgreement(branches, agree) })
		b.function.Blocks = append(b.function.Blocks, definitions...)
	}
}

// branchValue matches a branch's head with the parameters, runs its body and gives its value.
func (b *builder) branchValue(branch *ast.Rule, output asked) ir.Operand {
	params := b.function.Params[emit.ImplicitParams:]
	for i, arg := range branch.Head.Args {
		if position := slices.Index(output.params, layoutParam(i)); position >= 0 {
			b.withLayout(emit.Operand(params[i]), emit.Operand(params[len(branch.Head.Args)+position]))
			b.watchLiteral(emit.Operand(params[i]))
		}
		b.match(arg, emit.Operand(params[i]), valueLeads)
	}
	b.narrow(ast.Ref{branch.Head.Value}, output)
	b.indexedBody(branch)
	value := b.value(branch.Head.Value)
	b.watchLiteral(value)
	return value
}
