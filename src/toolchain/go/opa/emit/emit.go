// Package emit holds the pieces of OPA's intermediate representation that both the planner and the rewrites build.
package emit

import "github.com/open-policy-agent/opa/v1/ir"

// RuntimePrefix starts the name of every function in toolchain/runtime that a plan can call.
const RuntimePrefix = "policycheck_"

// ImplicitParams counts input and data, which every planned function takes before its own parameters.
const ImplicitParams = 2

// Constant adds a string to the module. Strings that are added one after another lie side by side in memory.
func Constant(policy *ir.Policy, text string) ir.Operand {
	policy.Static.Strings = append(policy.Static.Strings, &ir.StringConst{Value: text})
	return ir.Operand{Value: ir.StringIndex(len(policy.Static.Strings) - 1)}
}

// Cell reserves static memory. A plan can name no address but a string's, so the runtime overwrites an empty string.
func Cell(policy *ir.Policy) ir.Operand { return Constant(policy, "") }

// RuntimeCall calls a function of the runtime. As with any call, the block is left when the function returns nothing.
func RuntimeCall(function string, result ir.Local, args ...ir.Operand) *ir.CallStmt {
	return &ir.CallStmt{Func: RuntimePrefix + function, Args: args, Result: result}
}

func Operand(local ir.Local) ir.Operand { return ir.Operand{Value: local} }

func Bool(value bool) ir.Operand { return ir.Operand{Value: ir.Bool(value)} }

func Block(statements ...ir.Stmt) *ir.Block { return &ir.Block{Stmts: statements} }

// Attempt runs statements, and goes on whether or not they hold.
func Attempt(statements ...ir.Stmt) ir.Stmt {
	return &ir.BlockStmt{Blocks: []*ir.Block{Block(statements...)}}
}
