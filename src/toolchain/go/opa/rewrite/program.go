package rewrite

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/policycheck/planner"
	"github.com/open-policy-agent/opa/v1/ir"
)

// program is a plan being rewritten.
type program struct {
	*planner.Plan
	Options
	lastLocal ir.Local
	// The statements that work out a join's value before its loop.
	readAhead map[ir.Stmt]bool
}

func (p *program) local() ir.Local {
	p.lastLocal++
	return p.lastLocal
}

func innerBlocks(statement ir.Stmt) []*ir.Block {
	switch statement := statement.(type) {
	case *ir.BlockStmt:
		return statement.Blocks
	case *ir.ScanStmt:
		return []*ir.Block{statement.Block}
	case *ir.NotStmt:
		return []*ir.Block{statement.Block}
	case *ir.WithStmt:
		return []*ir.Block{statement.Block}
	}
	return nil
}

// eachStatement visits in the order of execution.
func eachStatement(blocks []*ir.Block, visit func(ir.Stmt)) {
	for _, block := range blocks {
		for _, statement := range block.Stmts {
			visit(statement)
			eachStatement(innerBlocks(statement), visit)
		}
	}
}

// replaceStatements visits in the order of execution. A nil replacement keeps the statement.
func replaceStatements(blocks []*ir.Block, replace func(ir.Stmt) []ir.Stmt) {
	for _, block := range blocks {
		for i := 0; i < len(block.Stmts); i++ {
			statement := block.Stmts[i]
			if replacement := replace(statement); replacement != nil {
				block.Stmts = slices.Replace(block.Stmts, i, i+1, replacement...)
				i += len(replacement) - 1
			}
			replaceStatements(innerBlocks(statement), replace)
		}
	}
}

// assigned lists the locals that a statement itself sets.
func assigned(statement ir.Stmt) []ir.Local {
	switch s := statement.(type) {
	case *ir.ScanStmt:
		return []ir.Local{s.Key, s.Value}
	case *ir.WithStmt:
		return []ir.Local{s.Local}
	case *ir.CallStmt:
		return []ir.Local{s.Result}
	case *ir.DotStmt:
		return []ir.Local{s.Target}
	case *ir.LenStmt:
		return []ir.Local{s.Target}
	case *ir.AssignVarStmt:
		return []ir.Local{s.Target}
	case *ir.AssignVarOnceStmt:
		return []ir.Local{s.Target}
	case *ir.ResetLocalStmt:
		return []ir.Local{s.Target}
	case *ir.MakeNullStmt:
		return []ir.Local{s.Target}
	case *ir.MakeNumberIntStmt:
		return []ir.Local{s.Target}
	case *ir.MakeNumberRefStmt:
		return []ir.Local{s.Target}
	case *ir.MakeArrayStmt:
		return []ir.Local{s.Target}
	case *ir.MakeObjectStmt:
		return []ir.Local{s.Target}
	case *ir.MakeSetStmt:
		return []ir.Local{s.Target}
	case *ir.ObjectMergeStmt:
		return []ir.Local{s.Target}
	}
	return nil
}

// read lists the values that a statement itself uses.
func read(statement ir.Stmt) []ir.Operand {
	switch s := statement.(type) {
	case *ir.CallStmt:
		return s.Args
	case *ir.DotStmt:
		return []ir.Operand{s.Source, s.Key}
	case *ir.EqualStmt:
		return []ir.Operand{s.A, s.B}
	case *ir.NotEqualStmt:
		return []ir.Operand{s.A, s.B}
	case *ir.ObjectMergeStmt:
		return []ir.Operand{emit.Operand(s.A), emit.Operand(s.B)}
	case *ir.WithStmt:
		return []ir.Operand{s.Value}
	case *ir.AssignVarStmt:
		return []ir.Operand{s.Source}
	case *ir.AssignVarOnceStmt:
		return []ir.Operand{s.Source}
	case *ir.LenStmt:
		return []ir.Operand{s.Source}
	case *ir.IsArrayStmt:
		return []ir.Operand{s.Source}
	case *ir.IsObjectStmt:
		return []ir.Operand{s.Source}
	case *ir.IsSetStmt:
		return []ir.Operand{s.Source}
	case *ir.ScanStmt:
		return []ir.Operand{emit.Operand(s.Source)}
	case *ir.IsDefinedStmt:
		return []ir.Operand{emit.Operand(s.Source)}
	case *ir.IsUndefinedStmt:
		return []ir.Operand{emit.Operand(s.Source)}
	}
	_, parts := added(statement)
	return parts
}

// added gives the collection that a statement adds to, and what it adds.
func added(statement ir.Stmt) (collection ir.Local, parts []ir.Operand) {
	switch s := statement.(type) {
	case *ir.ArrayAppendStmt:
		return s.Array, []ir.Operand{s.Value}
	case *ir.SetAddStmt:
		return s.Set, []ir.Operand{s.Value}
	case *ir.ObjectInsertStmt:
		return s.Object, []ir.Operand{s.Key, s.Value}
	case *ir.ObjectInsertOnceStmt:
		return s.Object, []ir.Operand{s.Key, s.Value}
	}
	return 0, nil
}
