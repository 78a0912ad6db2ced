package planner

import (
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// replacements are the data and functions that `with` has replaced at some point of a plan.
//
// What is replaced is known when planning, and a rule is planned again for each set of replacements that it can see.
// The new values are known only at run time, so they travel in the data local, which then holds an object:
// the stored data under storedKey, the replaced parts under replacedKey, and each mock's value under its name.
type replacements struct {
	// The replaced references into data, by their text.
	targets map[string]ast.Ref
	// The replaced functions and built-ins, by their text.
	mocks map[string]mock
	// Set when the data local holds the object described above, and not the stored data itself.
	wrapsData bool
}

// Neither key can be the name of a function.
const storedKey, replacedKey = " stored", " replaced"

type mock struct {
	target ast.Ref
	// The function, rule or package that stands in, or nil when a value does.
	standIn ast.Ref
}

func (r replacements) isEmpty() bool { return len(r.targets) == 0 && len(r.mocks) == 0 }

func (m mock) isRego() bool { return m.standIn.HasPrefix(ast.DefaultRootRef) }

func (r replacements) hasRegoStandIn() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(r.mocks)), mock.isRego)
}

// mocksBuiltinIn also looks within `and` and `or`, as the rule index does.
func (r replacements) mocksBuiltinIn(body ast.Body) (found bool) {
	if len(r.mocks) == 0 {
		return false
	}
	ast.WalkExprs(body, func(expr *ast.Expr) bool {
		_, mocked := r.mocks[expr.Operator().String()]
		found = found || mocked && !expr.Operator().HasPrefix(ast.DefaultRootRef)
		return found
	})
	return found
}

func (r replacements) String() string {
	parts := slices.Sorted(maps.Keys(r.targets))
	for _, name := range slices.Sorted(maps.Keys(r.mocks)) {
		parts = append(parts, name+" as "+r.mocks[name].standIn.String())
	}
	return strings.Join(parts, "\n")
}

// seenBy keeps the replacements that can change the value of a node. Most tests then share the plan of most rules.
func (r replacements) seenBy(node *ast.TreeNode, graph *groupGraph) replacements {
	if r.isEmpty() {
		return replacements{}
	}
	seen := replacements{targets: map[string]ast.Ref{}, mocks: map[string]mock{}}
	for name, mock := range r.mocks {
		if !graph.reaches(node, name, mock.target) {
			continue
		}
		if mock.isRego() {
			// The stand-in is Rego too, and can see replacements that the node does not.
			return r
		}
		seen.mocks[name] = mock
	}
	for name, target := range r.targets {
		if graph.reaches(node, name, target) {
			seen.targets[name] = target
		}
	}
	seen.wrapsData = !seen.isEmpty()
	return seen
}

// withReplacements plans an expression under `with`. What follows the expression sees the original values again.
func (b *builder) withReplacements(withs []*ast.With, expression func()) {
	outer := b.replaced
	inner := replacements{targets: map[string]ast.Ref{}, mocks: map[string]mock{}, wrapsData: outer.wrapsData}
	maps.Copy(inner.targets, outer.targets)
	maps.Copy(inner.mocks, outer.mocks)
	var changes []*ir.WithStmt
	change := func(local ir.Local, path []string, value ir.Operand) {
		statement := &ir.WithStmt{Local: local, Value: value}
		for _, key := range path {
			statement.Path = append(statement.Path, int(b.text(key).Value.(ir.StringIndex)))
		}
		changes = append(changes, statement)
	}

	// The interpreter changes the objects above the last key of a target in place.
	var grownInput, grownData int
	for i, with := range withs {
		target := with.Target.Value.(ast.Ref)
		b.watchReplacement(target, withs[:i])
		if target[0].Equal(ast.InputRootDocument) {
			grownInput = max(grownInput, len(target)-2)
			change(ir.Input, b.namesIn(target), b.value(with.Value))
			continue
		}
		if !inner.wrapsData {
			inner.wrapsData = true
			change(ir.Data, nil, b.object(b.text(storedKey), emit.Operand(ir.Data)))
		}
		name := target.String()
		switch standIn, isRef := with.Value.Value.(ast.Ref); {
		case b.isFunction(target) && isRef:
			inner.mocks[name] = mock{target, standIn}
			// The statement changes nothing, but it makes the runtime forget what was worked out without the mock.
			change(ir.Data, nil, emit.Operand(ir.Data))
		case b.isFunction(target):
			inner.mocks[name] = mock{target: target}
			change(ir.Data, []string{name}, b.value(with.Value))
		case isRef:
			// OPA leaves only a function's name unevaluated here, and would put that name itself into the data.
			b.refuse("%v is not a function, so the function %v cannot replace it; check its name, or give a value", target, standIn)
		default:
			inner.targets[name] = target
			for _, above := range inner.targets {
				if target.HasPrefix(above) && len(target) > len(above)+1 {
					grownData = max(grownData, len(target)-2)
				}
			}
			change(ir.Data, append([]string{replacedKey}, b.namesIn(target)...), b.value(with.Value))
		}
	}

	b.gather(func(found func(ir.Operand)) {
		for _, statement := range changes {
			statement.Block = emit.Block()
			b.emit(statement)
			b.block = statement.Block
		}
		b.replaced = inner
		b.watchGrown(func() ir.Operand { return emit.Operand(ir.Input) }, grownInput)
		b.watchGrown(b.replacedRoot, grownData)
		expression()
		found(emit.Bool(true))
		b.replaced = outer
	})
}

func (b *builder) isFunction(ref ast.Ref) bool {
	if ref[0].Equal(ast.DefaultRootDocument) {
		node := b.compiler.RuleTree.Find(ref)
		return node != nil && holdsFunction(node)
	}
	return ast.BuiltinMap[ref.String()] != nil
}

func (b *builder) namesIn(target ast.Ref) (path []string) {
	for _, segment := range target[1:] {
		key, ok := segment.Value.(ast.String)
		if !ok {
			b.refuse("with can replace only a path of constant names; replace the collection that holds this member")
		}
		path = append(path, string(key))
	}
	return path
}

func (b *builder) storedRoot() ir.Operand {
	if b.replaced.wrapsData {
		return b.member(emit.Operand(ir.Data), b.text(storedKey))
	}
	return emit.Operand(ir.Data)
}

func (b *builder) replacedRoot() ir.Operand {
	return b.member(emit.Operand(ir.Data), b.text(replacedKey))
}

func (b *builder) mockedValue(function ast.Ref) ir.Operand {
	return b.member(emit.Operand(ir.Data), b.text(function.String()))
}
