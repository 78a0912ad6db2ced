package rewrite

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/policycheck/planner"
	"github.com/open-policy-agent/opa/v1/ir"
)

// worthMemoizing picks every rule, and the functions that loop and read more than their arguments.
// OPA's back end remembers neither a function's result nor that a rule is undefined.
func (p *program) worthMemoizing() map[*ir.Func]bool {
	type cost struct{ loops, readsDocuments bool }
	costs := map[string]cost{}
	chosen := map[*ir.Func]bool{}
	isDocument := func(value ir.Val) bool { return value == ir.Input || value == ir.Data }
	for _, function := range p.Functions {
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
		if function.Role == planner.UserFunction {
			chosen[function.Func], costs[function.Name] = own.loops && own.readsDocuments || function.Memory != nil, own
		} else {
			chosen[function.Func], costs[function.Name] = function.Role == planner.Document, cost{readsDocuments: true}
		}
	}
	return chosen
}

func (p *program) memoize(function *planner.Function) {
	memory := function.Memory
	if memory == nil {
		memory = &planner.Memory{Cell: emit.Cell(p.Policy), Arity: len(function.Params) - emit.ImplicitParams}
	}
	cell, result, unused := memory.Cell, function.Return, p.local()
	leave := &ir.ReturnLocalStmt{Source: result}
	var recall []*ir.Block
	remember := emit.Block()
	if memory.Arity == 0 {
		recall = []*ir.Block{emit.Block(emit.RuntimeCall("is_cached", unused, cell), emit.Attempt(emit.RuntimeCall("cached", result, cell)), leave)}
		remember.Stmts = append(remember.Stmts, emit.RuntimeCall("cache", unused, cell, emit.Operand(result)))
	} else {
		key, entry := p.local(), p.local()
		makeKey := emit.Block(&ir.MakeArrayStmt{Target: key, Capacity: int32(memory.Arity)})
		for _, param := range function.Params[emit.ImplicitParams:][:memory.Arity] {
			makeKey.Stmts = append(makeKey.Stmts, &ir.ArrayAppendStmt{Array: key, Value: emit.Operand(param)})
		}
		recall = []*ir.Block{makeKey, emit.Block(
			emit.RuntimeCall("find_call", entry, cell, emit.Operand(key)),
			emit.Attempt(emit.RuntimeCall("call_result", result, emit.Operand(entry))),
			leave,
		)}
		if function.Memory != nil {
			// A call that is undefined here may be defined for another function with the same memory.
			remember.Stmts = append(remember.Stmts, &ir.IsDefinedStmt{Source: result})
		}
		remember.Stmts = append(remember.Stmts, emit.RuntimeCall("cache_call", unused, cell, emit.Operand(key), emit.Operand(result)))
	}
	body := function.Blocks[:len(function.Blocks)-1]
	function.Blocks = slices.Concat(recall, body, []*ir.Block{remember, emit.Block(leave)})
}
