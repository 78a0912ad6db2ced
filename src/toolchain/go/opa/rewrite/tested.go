package rewrite

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/policycheck/planner"
	"github.com/open-policy-agent/opa/v1/ir"
)

// findTested tells the statements whose values decide whether a body holds from those whose values
// only end up in its result, such as a name in a message.
func findTested(function *ir.Func) map[ir.Stmt]bool {
	const inCondition, inResult = 1, 2
	tested := map[ir.Stmt]bool{}
	for _, body := range function.Blocks {
		var statements []ir.Stmt
		eachStatement([]*ir.Block{body}, func(statement ir.Stmt) { statements = append(statements, statement) })
		uses := map[ir.Val]int{function.Return: inResult}
		for _, statement := range slices.Backward(statements) {
			use := 0
			for _, local := range assigned(statement) {
				use |= uses[local]
			}
			collection, sources := added(statement)
			switch s := statement.(type) {
			case *ir.EqualStmt:
				use, sources = inCondition, []ir.Operand{s.A, s.B}
			case *ir.NotEqualStmt:
				use, sources = inCondition, []ir.Operand{s.A, s.B}
			case *ir.AssignVarOnceStmt:
				use, sources = inResult, []ir.Operand{s.Source}
			case *ir.AssignVarStmt:
				sources = []ir.Operand{s.Source}
			case *ir.DotStmt:
				sources = []ir.Operand{s.Source, s.Key}
			case *ir.LenStmt:
				sources = []ir.Operand{s.Source}
			case *ir.ScanStmt:
				sources = []ir.Operand{emit.Operand(s.Source)}
			case *ir.CallStmt:
				if sources = s.Args; s.Func == emit.RuntimePrefix+planner.Unifies {
					use = inCondition
				}
			default:
				if sources != nil {
					use = uses[collection]
				}
			}
			for _, source := range sources {
				uses[source.Value] |= use
			}
			tested[statement] = use != inResult
		}
	}
	return tested
}
