// Package planner turns Rego that OPA has checked into the plan that OPA's Wasm back end compiles.
//
// It takes the place of OPA's own planner, whose plans disagree with OPA's interpreter on ordinary policies.
// The interpreter is the reference for everything here, and test/toolchain/generated.test.ts compares the two.
package planner

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// Entrypoint gives the value of Term, or else the members that the definition MembersOf adds to its set.
type Entrypoint struct {
	Name      string
	Term      *ast.Term
	MembersOf *ast.Rule
}

// Role says what a planned function stands for, which decides whether its results are worth remembering.
type Role int

const (
	// Document is the value of a rule or a package, or the part of one under the keys that it is given.
	Document Role = iota
	// UserFunction is a function of the policy.
	UserFunction
	// Forwarder only passes on the value of a Document.
	Forwarder
	// Entry is the body of an entrypoint.
	Entry
)

type Function struct {
	*ir.Func
	Role Role
	// Set when the function must remember its results together with others.
	Memory *Memory
	// Set when running the function can raise an error or print, so that skipping it could be seen.
	hasEffects bool
}

// Plan is OPA's form of a plan, with what the later passes cannot tell from that form.
type Plan struct {
	*ir.Policy
	// Each function comes after those that it calls.
	Functions []*Function
	// The loops whose order can change a result.
	Ordered map[*ir.ScanStmt]bool
	// The calls and insertions that can raise an error or print.
	Effects map[ir.Stmt]bool
	// The built-ins that the plan calls.
	Builtins map[string]bool
	// The top-level keys of stored data that the plan reads, and whether it can read any other.
	DataKeys     map[string]bool
	ReadsAllData bool
}

type Options struct {
	// Set when a built-in error ends the evaluation.
	BuiltinsRaise bool
	// Set when the module has probes, which while they trace must see every way in which a rule holds.
	AllSolutions bool
	// Set when the host must hear of the interpreter's faults that an evaluation passes.
	MakesRemarks bool
}

type planner struct {
	*Plan
	Options
	compiler *ast.Compiler
	// The node of OPA's rule tree that stands for `data`.
	root    *ast.TreeNode
	graph   *groupGraph
	strings map[string]ir.Operand
	files   map[string]int
	// A function that is still being planned is present, but nil.
	planned  map[variant]*Function
	memories map[subject]*Memory
	// Each group's index is read when one of its rules is first planned.
	indexes map[*ast.TreeNode]ruleIndex
	// What answersByKey has found so far.
	byKey map[*ast.TreeNode]bool
}

// variant identifies a planned function. One node of the rule tree needs several when it is reached in several ways.
type variant struct {
	subject
	// What a call knows of its output.
	output string
	// What `with` has replaced.
	replacements string
}

// subject is what the interpreter would cache the results of a planned function under.
type subject struct {
	node *ast.TreeNode
	// Which rules of the node are run, and which parts of their heads the caller gives.
	form string
}

// refusal ends planning at a construct for which no plan would give OPA's answer.
type refusal struct {
	*ast.Error
	// Set when the reason is a variable that has no value in this function.
	unboundIn *builder
}

// Build plans the entrypoints and all that they reach.
func Build(compiler *ast.Compiler, entrypoints []Entrypoint, options Options) (plan *Plan, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			plan, err = nil, cause.Error
		default:
			panic(cause)
		}
	}()
	p := &planner{
		Plan: &Plan{
			Policy:   &ir.Policy{Static: &ir.Static{}, Plans: &ir.Plans{}, Funcs: &ir.Funcs{}},
			Ordered:  map[*ir.ScanStmt]bool{},
			Effects:  map[ir.Stmt]bool{},
			Builtins: map[string]bool{},
			DataKeys: map[string]bool{},
		},
		compiler: compiler,
		root:     compiler.RuleTree.Child(ast.DefaultRootDocument.Value),
		Options:  options,
		strings:  map[string]ir.Operand{},
		files:    map[string]int{},
		planned:  map[variant]*Function{},
		memories: map[subject]*Memory{},
		indexes:  map[*ast.TreeNode]ruleIndex{},
		byKey:    map[*ast.TreeNode]bool{},
	}
	if p.root == nil {
		p.root = &ast.TreeNode{}
	}
	p.graph = newGroupGraph(compiler, p.root)
	for _, entrypoint := range entrypoints {
		p.addEntrypoint(entrypoint)
	}
	for key, function := range p.planned {
		function.Memory = p.memories[key.subject]
	}
	return p.Plan, nil
}

// Each entrypoint gets a function of its own. The back end puts all plans into one Wasm function,
// which V8 would be slow to compile and could not optimise in parts.
func (p *planner) addEntrypoint(entrypoint Entrypoint) {
	function := p.addFunction(Entry, 0, replacements{}, nil, func(b *builder) {
		b.definition(nil, func() {
			var value ir.Operand
			if rule := entrypoint.MembersOf; rule != nil {
				b.at = rule.Location
				value = b.setOf(func() ir.Operand {
					b.indexedBody(rule)
					return b.value(rule.Head.Key)
				})
			} else {
				value = b.value(entrypoint.Term)
			}
			b.runtime("answer_batch", value)
			b.emit(&ir.MakeObjectStmt{Target: b.function.Return})
			b.emit(&ir.ObjectInsertStmt{Object: b.function.Return, Key: b.text("result"), Value: value})
		})
	})
	p.Plans.Plans = append(p.Plans.Plans, &ir.Plan{Name: entrypoint.Name, Blocks: []*ir.Block{emit.Block(
		&ir.CallStmt{Func: function.Name, Args: []ir.Operand{emit.Operand(ir.Input), emit.Operand(ir.Data)}, Result: ir.Unused},
		&ir.ResultSetAddStmt{Value: ir.Unused},
	)}})
}

// addFunction plans a function that takes input, data and `arity` more parameters.
func (p *planner) addFunction(role Role, arity int, replaced replacements, calledAt *ast.Location, write func(*builder)) *Function {
	function := &Function{Func: &ir.Func{Return: ir.Local(emit.ImplicitParams + arity)}, Role: role}
	for param := range function.Return {
		function.Params = append(function.Params, param)
	}
	b := &builder{planner: p, function: function, at: calledAt, lastLocal: function.Return, replaced: replaced, variables: map[ast.Var]ir.Operand{}}
	write(b)
	function.hasEffects = b.effects > 0
	function.Blocks = append(function.Blocks, emit.Block(&ir.ReturnLocalStmt{Source: function.Return}))

	// The back end copies one level of its table of paths for each function, so two short levels are much cheaper than one.
	const perLevel = 32
	number := len(p.Functions)
	function.Name = "planned." + strconv.Itoa(number)
	function.Path = []string{strconv.Itoa(number / perLevel), strconv.Itoa(number % perLevel)}
	p.Functions = append(p.Functions, function)
	p.Funcs.Funcs = append(p.Funcs.Funcs, function.Func)
	return function
}

// variantOf plans a function for a node the first time that it is needed.
func (b *builder) variantOf(of subject, output asked, role Role, arity int, write func(*builder)) *Function {
	replaced := b.replaced.seenBy(of.node, b.graph)
	key := variant{of, output.String(), replaced.String()}
	function, started := b.planned[key]
	if !started {
		b.planned[key] = nil
		function = b.addFunction(role, arity, replaced, b.at, write)
		b.planned[key] = function
		if output.patterns != nil || replaced.hasRegoStandIn() {
			b.shareMemory(of, arity-len(output.params))
		}
	} else if function == nil {
		return b.endlessFunction(role, arity)
	}
	return function
}

// endlessFunction stands for a function that is called from within itself, which a mock can bring about.
// The call may never be reached, so it is an error only when it is.
func (b *builder) endlessFunction(role Role, arity int) *Function {
	return b.addFunction(role, arity, replacements{}, b.at, func(b *builder) {
		b.definition(nil, func() {
			b.abort("eval_recursion_error: this reference leads back to the rule that holds it; move what the two share to a rule with another name")
		})
	})
}

// text gives the operand for a constant string.
func (p *planner) text(value string) ir.Operand {
	if _, known := p.strings[value]; !known {
		p.strings[value] = emit.Constant(p.Policy, value)
	}
	return p.strings[value]
}

func (p *planner) fileIndex(name string) int {
	if _, known := p.files[name]; !known {
		p.files[name] = len(p.Static.Files)
		p.Static.Files = append(p.Static.Files, &ir.StringConst{Value: name})
	}
	return p.files[name]
}

// abort ends the evaluation with an error. The cause starts with a code, as OPA's own errors do.
func (b *builder) abort(cause string) {
	at := cmp.Or(b.at, &ast.Location{})
	message := fmt.Sprintf("%s:%d:%d: %s", at.File, at.Row, at.Col, cause)
	b.emitEffect(emit.RuntimeCall("abort", b.local(), b.text(message)), true)
}

func (b *builder) refuse(format string, args ...any) {
	panic(refusal{Error: ast.NewError(ast.CompileErr, b.at, format, args...)})
}
