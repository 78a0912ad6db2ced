package rewrite

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// useCursors makes every loop run over a cursor, whose steps take constant time where OPA's hash the
// previous member again. The cursor is sorted wherever the order can be seen. It returns each loop's collection.
func (p *program) useCursors(function *ir.Func, prints bool, joins *joinIndexer) map[*ir.ScanStmt]ir.Local {
	scanned := map[*ir.ScanStmt]ir.Local{}
	var previous ir.Stmt
	replaceStatements(function.Blocks, func(statement ir.Stmt) []ir.Stmt {
		walk, _ := previous.(*ir.CallStmt)
		previous = statement
		scan, ok := statement.(*ir.ScanStmt)
		if !ok {
			return nil
		}
		source, sorted := operand(scan.Source), prints || fillsOuterArray(scan)
		var before []ir.Stmt
		if sorted && walk != nil && walk.Func == ast.WalkBuiltin.Name && walk.Result == scan.Source {
			// Sorting [path, value] pairs gives the order in which OPA walks.
			source = operand(p.local())
			before = append(before, &ir.CallStmt{Func: ast.Sort.Name, Args: []ir.Operand{operand(scan.Source)}, Result: source.Value.(ir.Local)})
		}
		cursor, order := p.local(), ir.Operand{Value: ir.Bool(sorted)}
		if join := joins.find(scan); join != nil {
			before = append(before, join.prepare...)
			before = append(before, p.call("matching_cursor", cursor, source, order, join.index, join.wanted))
		} else {
			before = append(before, p.call("cursor", cursor, source, order))
		}
		scanned[scan], scan.Source = scan.Source, cursor
		return append(before, scan)
	})
	return scanned
}

func fillsOuterArray(scan *ir.ScanStmt) (fills bool) {
	var inner []ir.Local
	eachStatement([]*ir.Block{scan.Block}, func(statement ir.Stmt) {
		switch statement := statement.(type) {
		case *ir.MakeArrayStmt:
			inner = append(inner, statement.Target)
		case *ir.ArrayAppendStmt:
			fills = fills || !slices.Contains(inner, statement.Array)
		}
	})
	return fills
}
