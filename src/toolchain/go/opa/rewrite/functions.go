package rewrite

import "github.com/open-policy-agent/opa/v1/ir"

// A function has no value, so data.pkg[name] must pass over it. The planner calls it as a rule, without
// its arguments: by name, which is invalid Wasm, or through the table of paths, which traps.
func (p *program) hideFunctionsFromLookups() {
	takesArguments := map[string]bool{}
	for _, function := range p.Funcs.Funcs {
		if len(function.Params) > implicitParams {
			takesArguments[function.Name], function.Path = true, []string{function.Name}
		}
	}
	for _, function := range p.Funcs.Funcs {
		replaceStatements(function.Blocks, func(statement ir.Stmt) []ir.Stmt {
			if call, ok := statement.(*ir.CallStmt); ok && takesArguments[call.Func] && len(call.Args) == implicitParams {
				return []ir.Stmt{&ir.ResetLocalStmt{Target: call.Result}, &ir.IsDefinedStmt{Source: call.Result}}
			}
			return nil
		})
	}
}
