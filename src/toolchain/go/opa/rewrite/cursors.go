package rewrite

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/policycheck/planner"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// useCursors makes every loop run over a cursor, whose steps take constant time where OPA's hash the
// previous member again. The cursor is sorted wherever the order can be seen. It returns each loop's collection.
func (p *program) useCursors(function *ir.Func, prints bool, joins *joinIndexer) map[*ir.ScanStmt]ir.Local {
	scanned := map[*ir.ScanStmt]ir.Local{}
	cursorsByKey := map[ir.Val]ir.Local{}
	var previous ir.Stmt
	replaceStatements(function.Blocks, func(statement ir.Stmt) []ir.Stmt {
		walk, _ := previous.(*ir.CallStmt)
		previous = statement
		if call, ok := statement.(*ir.CallStmt); ok && call.Func == emit.RuntimePrefix+planner.StopLoop {
			call.Args[0] = emit.Operand(cursorsByKey[call.Args[0].Value])
		}
		scan, ok := statement.(*ir.ScanStmt)
		if !ok {
			return nil
		}
		source, sorted := emit.Operand(scan.Source), prints || p.Ordered[scan]
		var before []ir.Stmt
		if walk != nil && walk.Func == ast.WalkBuiltin.Name && walk.Result == scan.Source {
			// Sorting [path, value] pairs gives the order in which OPA walks.
			pairs := p.local()
			before, source = append(before, emit.RuntimeCall("sort_if", pairs, source, emit.Bool(sorted))), emit.Operand(pairs)
		}
		cursor, order := p.local(), emit.Bool(sorted)
		if join := joins.find(scan); join != nil {
			before = append(before, join.prepare...)
			open := "matching_cursor"
			if join.vetted != nil {
				open = "vetting_cursor"
				gate := emit.RuntimeCall("is_past_vetting", p.local(), emit.Operand(cursor))
				scan.Block.Stmts = slices.Insert(scan.Block.Stmts, slices.Index(scan.Block.Stmts, join.vetted)+1, ir.Stmt(gate))
			}
			before = append(before, emit.RuntimeCall(open, cursor, source, order, join.index, join.wanted))
		} else {
			before = append(before, emit.RuntimeCall("cursor", cursor, source, order))
		}
		scanned[scan], scan.Source, cursorsByKey[scan.Key] = scan.Source, cursor, cursor
		return append(before, scan)
	})
	return scanned
}
