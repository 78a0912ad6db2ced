package rewrite

import (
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
		if sorted && walk != nil && walk.Func == ast.WalkBuiltin.Name && walk.Result == scan.Source {
			// Sorting [path, value] pairs gives the order in which OPA walks.
			source = emit.Operand(p.local())
			before = append(before, &ir.CallStmt{Func: ast.Sort.Name, Args: []ir.Operand{emit.Operand(scan.Source)}, Result: source.Value.(ir.Local)})
		}
		cursor, order := p.local(), emit.Bool(sorted)
		if join := joins.find(scan); join != nil {
			before = append(before, join.prepare...)
			before = append(before, emit.RuntimeCall("matching_cursor", cursor, source, order, join.index, join.wanted))
		} else {
			before = append(before, emit.RuntimeCall("cursor", cursor, source, order))
		}
		scanned[scan], scan.Source, cursorsByKey[scan.Key] = scan.Source, cursor, cursor
		return append(before, scan)
	})
	return scanned
}
