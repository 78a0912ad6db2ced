package rewrite

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ir"
)

// Every planned function is first given input and data.
const implicitParams = 2

// worthMemoizing picks every rule, and the functions that loop and read more than their arguments.
// OPA's Wasm remembers neither a function's result nor that a rule is undefined.
func (p *program) worthMemoizing(functions []*ir.Func) map[*ir.Func]bool {
	type cost struct{ loops, readsDocuments bool }
	costs := map[string]cost{}
	chosen := map[*ir.Func]bool{}
	isDocument := func(value ir.Val) bool { return value == ir.Input || value == ir.Data }
	// The planner lists a function after those that it calls.
	for _, function := range functions {
		var own cost
		eachStatement(function.Blocks, func(statement ir.Stmt) {
			switch s := statement.(type) {
			case *ir.ScanStmt:
				own = cost{true, own.readsDocuments || isDocument(s.Source)}
			case *ir.DotStmt:
				own.readsDocuments = own.readsDocuments || isDocument(s.Source.Value)
			case *ir.IsDefinedStmt:
				own.readsDocuments = own.readsDocuments || isDocument(s.Source)
			case *ir.CallStmt:
				callee := costs[s.Func]
				own = cost{own.loops || callee.loops, own.readsDocuments || callee.readsDocuments}
			}
		})
		if len(function.Params) == implicitParams {
			chosen[function], costs[function.Name] = true, cost{readsDocuments: true}
		} else {
			chosen[function], costs[function.Name] = own.loops && own.readsDocuments, own
		}
	}
	return chosen
}

func (p *program) memoize(function *ir.Func) {
	cell, result, unused := p.cell(), function.Return, p.local()
	leave := &ir.ReturnLocalStmt{Source: result}
	var recall []*ir.Block
	var remember ir.Stmt
	if len(function.Params) == implicitParams {
		recall = []*ir.Block{block(p.call("is_cached", unused, cell), attempt(p.call("cached", result, cell)), leave)}
		remember = p.call("cache", unused, cell, operand(result))
	} else {
		key, entry := p.local(), p.local()
		makeKey := block(&ir.MakeArrayStmt{Target: key, Capacity: int32(len(function.Params) - implicitParams)})
		for _, param := range function.Params[implicitParams:] {
			makeKey.Stmts = append(makeKey.Stmts, &ir.ArrayAppendStmt{Array: key, Value: operand(param)})
		}
		recall = []*ir.Block{makeKey, block(
			p.call("find_call", entry, cell, operand(key)),
			attempt(p.call("call_result", result, cell, operand(entry))),
			leave,
		)}
		remember = p.call("cache_call", unused, cell, operand(key), operand(result))
	}
	body := function.Blocks[:len(function.Blocks)-1]
	function.Blocks = slices.Concat(recall, body, []*ir.Block{block(remember), block(leave)})
}
