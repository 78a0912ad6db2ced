// Package rewrite makes a plan faster, sends built-ins to the host, and adds the probes that locate findings.
// The functions that it makes policies call are in toolchain/runtime.
package rewrite

import (
	"maps"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/policycheck/planner"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

type Options struct {
	// SendToHost picks the native built-ins that must not be used.
	SendToHost func(name string) bool
	// WantsCallingFile picks the host built-ins that get the policy's path as a last argument.
	WantsCallingFile  func(name string) bool
	ShowBuiltinErrors bool
	Probes            bool
}

// Facts are what the host may want to know about a plan.
type Facts struct {
	HostBuiltins []string         `json:"hostBuiltins"`
	InputShape   *Shape           `json:"inputShape"`
	Reads        map[string]Reads `json:"reads"`
	DataReads    Reads            `json:"dataReads"`
}

// Plan rewrites a plan in place.
func Plan(plan *planner.Plan, options Options) Facts {
	// The locals that are added here are numbered far above the planner's, so that the two never meet.
	p := &program{Plan: plan, Options: options, lastLocal: 1 << 24, readAhead: map[ir.Stmt]bool{}}
	facts := Facts{DataReads: Reads{Keys: sortedKeys(plan.DataKeys), Open: plan.ReadsAllData}}
	facts.InputShape, facts.Reads = p.findShapes()
	memoized := p.worthMemoizing()
	prints := plan.Builtins[ast.InternalPrint.Name] || plan.Builtins[ast.InternalTestCase.Name]
	joins := newJoinIndexer(p, !prints && !options.ShowBuiltinErrors)
	probes := newProber(p)
	for _, planned := range p.Functions {
		function := planned.Func
		var tested map[ir.Stmt]bool
		if options.Probes {
			tested = findTested(function)
		}
		scanned := p.useCursors(function, prints, joins)
		if options.Probes {
			probes.instrument(function, tested, scanned)
		}
		if memoized[function] {
			p.memoize(planned)
		} else {
			p.countCalls(function)
		}
		if options.Probes {
			probes.forgetLastCall(function)
		}
	}
	facts.HostBuiltins = p.routeBuiltins()
	p.declareRuntime()
	return facts
}

// sortedKeys never gives nil, which JSON would show as null.
func sortedKeys[Value any](table map[string]Value) []string {
	return append([]string{}, slices.Sorted(maps.Keys(table))...)
}

// countCalls lets a timeout stop a function that calls others. Only such calls and loops can run long,
// and the runtime counts the turns of loops itself.
func (p *program) countCalls(function *ir.Func) {
	nests := false
	eachStatement(function.Blocks, func(statement ir.Stmt) {
		call, ok := statement.(*ir.CallStmt)
		nests = nests || ok && len(call.Args) > emit.ImplicitParams && call.Args[0] == emit.Operand(ir.Input)
	})
	if nests {
		function.Blocks = slices.Insert(function.Blocks, 0, emit.Block(emit.RuntimeCall("tick", p.local(), emit.Operand(ir.Data))))
	}
}

// Each runtime function is declared with a dummy body, which the linker replaces. It makes an array
// because the runtime does, and OPA drops the code for that when no policy function needs it.
func (p *program) declareRuntime() {
	arities := map[string]int{emit.RuntimePrefix + "tick": 1}
	for _, function := range p.Funcs.Funcs {
		eachStatement(function.Blocks, func(statement ir.Stmt) {
			if call, ok := statement.(*ir.CallStmt); ok && strings.HasPrefix(call.Func, emit.RuntimePrefix) {
				arities[call.Func] = len(call.Args)
			}
		})
	}
	for _, name := range sortedKeys(arities) {
		function := &ir.Func{Name: name, Path: []string{name}}
		for i := range arities[name] {
			function.Params = append(function.Params, ir.Local(i))
		}
		function.Blocks = []*ir.Block{emit.Block(&ir.MakeArrayStmt{Target: function.Return}, &ir.ReturnLocalStmt{Source: function.Return})}
		p.Funcs.Funcs = append(p.Funcs.Funcs, function)
	}
}
