package rewrite

import (
	"maps"
	"slices"
	"strconv"
	"strings"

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
func Plan(plan *ir.Policy, options Options) Facts {
	// The planner numbers locals from zero, far below ours.
	p := &program{Policy: plan, Options: options, lastLocal: 1 << 24, runtime: map[string]int{}, readAhead: map[ir.Stmt]bool{}}
	rules := slices.Clone(p.Funcs.Funcs)
	p.moveEntrypointsToFunctions()
	p.hideFunctionsFromLookups()
	var facts Facts
	facts.DataReads = p.findDataReads()
	facts.InputShape, facts.Reads = p.findShapes(p.Funcs.Funcs[len(rules):])
	memoized := p.worthMemoizing(rules)
	prints := p.callsBuiltin("internal.print") || p.callsBuiltin("internal.test_case")
	joins := newJoinIndexer(p, !prints && !options.ShowBuiltinErrors)
	probes := newProber(p)
	for _, function := range p.Funcs.Funcs {
		resetNegations(function)
		p.unpackLiterals(function)
		p.giveGroupsCells(function)
		p.matchNumbersToDataKeys(function)
		var tested map[ir.Stmt]bool
		if options.Probes {
			tested = findTested(function)
		}
		scanned := p.useCursors(function, prints, joins)
		if options.Probes {
			probes.instrument(function, tested, scanned)
		}
		if memoized[function] {
			p.memoize(function)
		} else {
			p.countCalls(function)
		}
		if options.Probes {
			probes.forgetLastCall(function)
		}
	}
	facts.HostBuiltins = p.routeBuiltins()
	probes.declare()
	p.declareRuntime()
	return facts
}

// OPA emits all entrypoints as one Wasm function, which V8 is slow to compile and cannot optimise in parts.
func (p *program) moveEntrypointsToFunctions() {
	for i, entrypoint := range p.Plans.Plans {
		result := p.local()
		replaceStatements(entrypoint.Blocks, func(statement ir.Stmt) []ir.Stmt {
			if add, ok := statement.(*ir.ResultSetAddStmt); ok {
				return []ir.Stmt{&ir.AssignVarStmt{Source: operand(add.Value), Target: result}}
			}
			return nil
		})
		name := "entrypoint." + strconv.Itoa(i)
		p.Funcs.Funcs = append(p.Funcs.Funcs, &ir.Func{
			Name:   name,
			Path:   []string{name},
			Params: []ir.Local{ir.Input, ir.Data},
			Return: result,
			Blocks: append(entrypoint.Blocks, block(&ir.ReturnLocalStmt{Source: result})),
		})
		entrypoint.Blocks = []*ir.Block{block(
			&ir.CallStmt{Func: name, Args: []ir.Operand{operand(ir.Input), operand(ir.Data)}, Result: ir.Unused},
			&ir.ResultSetAddStmt{Value: ir.Unused},
		)}
	}
}

// The planner never clears the flag that says a negated body held, so in a loop it outlives its turn.
func resetNegations(function *ir.Func) {
	eachStatement(function.Blocks, func(statement ir.Stmt) {
		if not, ok := statement.(*ir.NotStmt); ok {
			statements := not.Block.Stmts
			if held, ok := statements[len(statements)-1].(*ir.IsDefinedStmt); ok {
				not.Block.Stmts = slices.Insert(statements, 0, ir.Stmt(&ir.ResetLocalStmt{Target: held.Source}))
			}
		}
	})
}

// In OPA, data.ports[22] finds the key "22" and data.list["0"] an item, because a reference into data is a storage path.
func (p *program) matchNumbersToDataKeys(function *ir.Func) {
	stored := map[ir.Val]bool{ir.Data: true}
	replaceStatements(function.Blocks, func(statement ir.Stmt) []ir.Stmt {
		for _, local := range assigned(statement) {
			stored[local] = local == ir.Data
		}
		if scan, ok := statement.(*ir.ScanStmt); ok {
			stored[scan.Value] = stored[scan.Source]
		}
		dot, ok := statement.(*ir.DotStmt)
		if !ok || !stored[dot.Source.Value] {
			return nil
		}
		stored[dot.Target] = true
		if key, constant := dot.Key.Value.(ir.StringIndex); constant && strings.Trim(p.Static.Strings[key].Value, "0123456789") != "" {
			return nil
		}
		return []ir.Stmt{p.call("get_stored", dot.Target, dot.Source, dot.Key)}
	})
}

// Loops and nested calls are the only ways to run long. The runtime counts the turns of loops itself.
func (p *program) countCalls(function *ir.Func) {
	nests := false
	eachStatement(function.Blocks, func(statement ir.Stmt) {
		call, ok := statement.(*ir.CallStmt)
		nests = nests || ok && len(call.Args) > implicitParams && call.Args[0] == operand(ir.Input) && call.Args[1] == operand(ir.Data)
	})
	if nests {
		function.Blocks = slices.Insert(function.Blocks, 0, block(p.call("tick", p.local(), operand(ir.Data))))
	}
}

// Each runtime function is declared with a dummy body, which the linker replaces. It makes an array
// because the runtime does, and OPA drops the code for that when no policy function needs it.
func (p *program) declareRuntime() {
	p.uses("policycheck_tick", 1)
	for _, name := range slices.Sorted(maps.Keys(p.runtime)) {
		function := &ir.Func{Name: name, Path: []string{name}}
		for i := range p.runtime[name] {
			function.Params = append(function.Params, ir.Local(i))
		}
		function.Blocks = []*ir.Block{block(&ir.MakeArrayStmt{Target: function.Return}, &ir.ReturnLocalStmt{Source: function.Return})}
		p.Funcs.Funcs = append(p.Funcs.Funcs, function)
	}
}
