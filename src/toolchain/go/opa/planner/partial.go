package planner

import (
	"fmt"
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// partial is a group that builds a set or an object from many solutions, or the part of it that a reference asks for.
type partial struct {
	group *ast.TreeNode
	// How many keys lead from `data` to the group.
	depth int
	rules []*ast.Rule
	asked
}

// groupAt plans the rest of a reference that has come to a group.
func (b *builder) groupAt(group *ast.TreeNode, depth int, keys ast.Ref) ir.Operand {
	var value ir.Operand
	switch head := group.Values[0].Head; {
	case holdsFunction(group):
		value = b.fail()
	case head.RuleKind() == ast.SingleValue && head.Ref().IsGround():
		value = b.invoke(group, b.singleValue(group, asked{}))
	default:
		// The interpreter passes over a default that shares its name with a rule that has a variable key.
		rules := slices.DeleteFunc(rulesOf(group), func(rule *ast.Rule) bool { return rule.Default })
		value = b.partialFor(partial{group: group, depth: depth, rules: rules}, keys)
	}
	return b.follow(value, keys, b.member)
}

// partialFor gives a collection that has at least what the keys lead to.
//
// The interpreter binds the keys that it knows before it runs the rules. Building the whole collection once is
// faster and finds the same members, but can meet an error under another key. So the plan holds both ways.
func (b *builder) partialFor(whole partial, keys ast.Ref) ir.Operand {
	byKey, args := whole, []ir.Operand{}
	if len(keys) > 0 && !b.isFree(keys[0]) {
		byKey.asked, args = b.ask(keys[:min(len(keys), whole.longestHead())])
	}
	isExcluded := func(rule *ast.Rule) bool { return whole.excludes(rule, keys[:len(byKey.patterns)]) }
	allowed := slices.DeleteFunc(slices.Clone(whole.rules), isExcluded)
	if len(allowed) == 0 {
		// OPA's graph has no edge for a reference that no rule can answer, so usesItself would not know of it.
		return b.fail()
	}
	for _, rule := range allowed {
		if head := whole.headOf(rule); slices.ContainsFunc(head[:min(len(head), len(byKey.patterns))], cannotBeGiven) {
			b.remark(givenLiteral)
			break
		}
	}
	// The keys are watched after the rules have run, since those can make an unusual number.
	defer b.watchGivenKeys(args)
	if b.graph.usesItself(whole.group) {
		// The whole collection would need itself, so only the rules that the constant keys allow are planned.
		byKey.rules = allowed
		return b.invoke(whole.group, b.collect(byKey), args...)
	}
	if byKey.patterns != nil && b.answersByKey(whole.group) {
		return b.invoke(whole.group, b.collect(byKey), args...)
	}
	function := b.collect(whole)
	if byKey.patterns == nil || !function.hasEffects && !whole.takesKeysFromLoop() {
		return b.invoke(whole.group, function)
	}
	return b.invoke(whole.group, b.eitherWay(whole, byKey), args...)
}

// eitherWay plans a function that goes by key in sparing mode, or for a key such as 1e0, and otherwise builds the whole.
func (b *builder) eitherWay(whole, byKey partial) *Function {
	return b.variantOf(subject{whole.group, "either " + byKey.form()}, asked{}, Forwarder, len(byKey.params), func(b *builder) {
		var args []ir.Operand
		for _, param := range b.function.Params[emit.ImplicitParams:] {
			args = append(args, emit.Operand(param))
		}
		b.definition(nil, func() {
			b.unless(func() {
				b.unless(b.requireSparing)
				for _, arg := range args {
					b.unless(func() { b.runtime("has_exponent", arg) })
				}
			})
			b.emit(&ir.AssignVarStmt{Source: b.invoke(whole.group, b.collect(byKey), args...), Target: b.function.Return})
		})
		b.definition(nil, func() {
			b.emit(&ir.IsUndefinedStmt{Source: b.function.Return})
			b.emit(&ir.AssignVarStmt{Source: b.invoke(whole.group, b.collect(whole)), Target: b.function.Return})
		})
	})
}

func (p partial) form() string {
	form := []byte(p.asked.String())
	for _, rule := range p.rules {
		form = fmt.Appendf(form, " %p", rule)
	}
	return string(form)
}

// pathOf lists the keys in a rule's head that come after the group's name.
func (p partial) pathOf(rule *ast.Rule) ast.Ref { return rule.Ref()[p.depth+1:] }

// headOf is pathOf, followed by the member if the rule adds one to a set.
func (p partial) headOf(rule *ast.Rule) ast.Ref {
	if addsMember(rule) {
		return p.pathOf(rule).Append(rule.Head.Key)
	}
	return p.pathOf(rule)
}

func addsMember(rule *ast.Rule) bool { return rule.Head.RuleKind() == ast.MultiValue }

func (p partial) longestHead() (longest int) {
	for _, rule := range p.rules {
		longest = max(longest, len(p.headOf(rule)))
	}
	return longest
}

// excludes says whether a constant key of a reference differs from the one in a rule's head.
func (p partial) excludes(rule *ast.Rule, keys ast.Ref) bool {
	for i, key := range p.pathOf(rule) {
		if i < len(keys) && isConstant(key) && isConstant(keys[i]) && !key.Equal(keys[i]) {
			return true
		}
	}
	return false
}

// takesKeysFromLoop says whether some rule gets a variable of its head from the keys of a reference.
func (p partial) takesKeysFromLoop() bool {
	return slices.ContainsFunc(p.rules, func(rule *ast.Rule) bool {
		return findBinding(ast.ArrayTerm(p.headOf(rule)...).Vars(), rule.Body, func(ref ast.Ref) bool { return !ref.IsGround() })
	})
}

// collect plans the function that runs a partial's rules.
func (b *builder) collect(p partial) *Function {
	return b.variantOf(subject{p.group, p.form()}, asked{}, Document, len(p.params), func(b *builder) {
		tree := b.newTree(p)
		for _, rule := range p.rules {
			b.definition(rule.Head.Location, func() {
				b.eachCandidate(rule, func(branch *ast.Rule) {
					b.narrow(p.headOf(rule), p.asked)
					b.indexedBody(branch)
					tree.add(branch)
				})
			})
		}
		if levels := p.longestHead() - 1; levels > 0 {
			b.definition(p.rules[0].Head.Location, func() {
				b.watchGrown(func() ir.Operand { return emit.Operand(b.function.Return) }, levels)
			})
		}
	})
}
