package main

import (
	"github.com/open-policy-agent/opa/policycheck/planner"
	"github.com/open-policy-agent/opa/policycheck/rewrite"
	"policycheck/abi"
)

func init() { abi.Register("compile", compile) }

type compileRequest struct {
	policy
	Entrypoints       []entrypoint
	ShowBuiltinErrors bool
	Probes            bool
	IsBuiltIn         bool
}

type compiled struct {
	Wasm        []byte                       `json:"wasm"`
	Expressions map[string][]queryExpression `json:"expressions"`
	rewrite.Facts
}

// compile takes the steps of `opa build -t wasm`, with our planner and rewrites between OPA's checker and back end.
func compile(request compileRequest) (*compiled, error) {
	compiler, err := request.analyse()
	if err != nil {
		return nil, err
	}
	result := &compiled{Expressions: map[string][]queryExpression{}}
	entrypoints := make([]planner.Entrypoint, len(request.Entrypoints))
	for i, entrypoint := range request.Entrypoints {
		entrypoints[i].Name = entrypoint.Name
		if id := entrypoint.Members; id != nil {
			entrypoints[i].MembersOf = compiler.Modules[moduleName(id.Source)].Rules[id.Definition]
		} else if entrypoints[i].Term, err = entrypoint.term(compiler, result.Expressions); err != nil {
			return nil, located(err)
		}
	}
	plan, err := planner.Build(compiler, entrypoints, planner.Options{
		BuiltinsRaise: request.ShowBuiltinErrors,
		AllSolutions:  request.Probes,
		MakesRemarks:  !request.IsBuiltIn,
	})
	if err != nil {
		return nil, located(err)
	}
	result.Facts = rewrite.Plan(plan, rewrite.Options{
		SendToHost:        sendToHost,
		WantsCallingFile:  func(name string) bool { return conftestBuiltins[name] != nil },
		ShowBuiltinErrors: request.ShowBuiltinErrors,
		Probes:            request.Probes,
	})
	result.Wasm, err = emitModule(plan.Policy)
	return result, err
}
