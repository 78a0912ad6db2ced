package rewrite

import (
	"fmt"
	"slices"

	"github.com/open-policy-agent/opa/internal/compiler/wasm"
	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// These built-ins cannot raise an error, so they stay native when errors are shown.
var infallible = map[string]bool{
	"equal": true, "neq": true, "lt": true, "lte": true, "gt": true, "gte": true, "walk": true,
	"internal.member_2": true, "internal.member_3": true, "type_name": true,
	"is_array": true, "is_boolean": true, "is_null": true, "is_number": true, "is_object": true, "is_set": true, "is_string": true,
}

// For these built-ins of the host, a native one is right whenever it has an answer. Trying it first saves
// copying a collection out and back in.
var nativeFirst = map[string]string{ast.Minus.Name: ast.SetDiff.Name, ast.ArraySlice.Name: ast.ArraySlice.Name}

// routeBuiltins decides who answers each built-in call, and lists those that the host must.
//
// The back end sends a call to the host when it does not know the name. So a name gains "@" and the call's
// file and line where the host needs them. Otherwise it gains a NUL, where the module's copy of the name ends:
// any host, OPA included, is then asked for the plain name.
func (p *program) routeBuiltins() []string {
	declared := map[string]*ir.BuiltinFunc{}
	hosted := map[string]bool{}
	triedFirst := map[*ir.CallStmt]string{}
	for _, function := range p.Funcs.Funcs {
		replaceStatements(function.Blocks, func(statement ir.Stmt) []ir.Stmt {
			call, ok := statement.(*ir.CallStmt)
			if !ok || ast.BuiltinMap[call.Func] == nil {
				return nil
			}
			name, native := call.Func, wasm.IsWasmEnabled(call.Func)
			switch {
			case name == ast.InternalPrint.Name || p.ShowBuiltinErrors && !infallible[name]:
				call.Func = fmt.Sprintf("%s@%s:%d", name, p.fileOf(call), call.Row)
			case native && p.SendToHost(name):
				call.Func += "\x00"
			case name == ast.Concat.Name:
				ordered := p.local()
				order := emit.RuntimeCall("sort_if_set", ordered, call.Args[1])
				call.Args = []ir.Operand{call.Args[0], emit.Operand(ordered)}
				return []ir.Stmt{order, call}
			case native:
				return nil
			}
			if p.WantsCallingFile(name) {
				call.Args = append(slices.Clone(call.Args), emit.Constant(p.Policy, p.fileOf(call)))
			}
			declared[call.Func], hosted[name] = &ir.BuiltinFunc{Name: call.Func, Decl: ast.BuiltinMap[name].Decl}, true
			if nativeFirst[name] != "" {
				triedFirst[call] = nativeFirst[name]
			}
			return nil
		})
		replaceStatements(function.Blocks, func(statement ir.Stmt) []ir.Stmt {
			if call, ok := statement.(*ir.CallStmt); ok && triedFirst[call] != "" {
				return tryNatively(triedFirst[call], call)
			}
			return nil
		})
	}
	for _, name := range sortedKeys(declared) {
		p.Static.BuiltinFuncs = append(p.Static.BuiltinFuncs, declared[name])
	}
	return sortedKeys(hosted)
}

// tryNatively makes a call to the host only if a native built-in has no answer.
func tryNatively(native string, call *ir.CallStmt) []ir.Stmt {
	return []ir.Stmt{
		emit.Attempt(&ir.CallStmt{Func: native, Args: call.Args, Result: call.Result}),
		emit.Attempt(&ir.IsUndefinedStmt{Source: call.Result}, call),
		&ir.IsDefinedStmt{Source: call.Result},
	}
}

func (p *program) fileOf(statement ir.Stmt) string {
	if index := statement.GetLocation().File; index < len(p.Static.Files) {
		return p.Static.Files[index].Value
	}
	return ""
}
