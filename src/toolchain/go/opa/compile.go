package main

import (
	"bytes"
	"maps"

	"github.com/open-policy-agent/opa/internal/compiler/wasm"
	"github.com/open-policy-agent/opa/internal/planner"
	"github.com/open-policy-agent/opa/internal/wasm/encoding"
	"github.com/open-policy-agent/opa/policycheck/rewrite"
	"github.com/open-policy-agent/opa/v1/ast"
	"policycheck/abi"
)

func init() { abi.Register("compile", compile) }

type compileRequest struct {
	policy
	Entrypoints       []entrypoint
	ShowBuiltinErrors bool
	Probes            bool
}

type compiled struct {
	Wasm        []byte                       `json:"wasm"`
	Expressions map[string][]queryExpression `json:"expressions"`
	rewrite.Facts
}

// compile takes the steps of `opa build -t wasm`, with our rewrites on either side of the planner.
func compile(request compileRequest) (*compiled, error) {
	compiler, err := request.analyse()
	if err != nil {
		return nil, err
	}
	result := &compiled{Expressions: map[string][]queryExpression{}}
	syntax := rewrite.NewSyntax(compiler)
	modules := make([]*ast.Module, len(request.Sources))
	for i := range modules {
		modules[i] = compiler.Modules[moduleName(i)]
	}

	// Queries are checked against the modules as OPA left them, and take their bodies from the rewritten ones.
	terms := make([]*ast.Term, len(request.Entrypoints))
	for i, entrypoint := range request.Entrypoints {
		if entrypoint.Members == nil {
			if terms[i], err = entrypoint.term(compiler, result.Expressions); err != nil {
				return nil, located(err)
			}
			syntax.Term(terms[i])
		}
	}
	for _, module := range modules {
		syntax.Module(module)
	}
	queries := make([]planner.QuerySet, len(terms))
	for i, entrypoint := range request.Entrypoints {
		if id := entrypoint.Members; id != nil {
			rule := modules[id.Source].Rules[id.Definition]
			terms[i] = ast.SetComprehensionTerm(rule.Head.Key, rule.Body).SetLocation(rule.Location)
		}
		queries[i] = planner.QuerySet{Name: entrypoint.Name, Queries: []ast.Body{bindResult(terms[i])}}
	}

	declarations := maps.Clone(ast.BuiltinMap)
	maps.Copy(declarations, rewrite.Declarations)
	plan, err := planner.New().WithQueries(queries).WithModules(modules).WithBuiltinDecls(declarations).Plan()
	if err != nil {
		return nil, err
	}
	result.Facts = rewrite.Plan(plan, rewrite.Options{
		SendToHost:        sendToHost,
		WantsCallingFile:  func(name string) bool { return conftestBuiltins[name] != nil },
		ShowBuiltinErrors: request.ShowBuiltinErrors,
		Probes:            request.Probes,
	})
	module, err := wasm.New().WithPolicy(plan).Compile()
	if err != nil {
		return nil, err
	}
	var binary bytes.Buffer
	err = encoding.WriteModule(&binary, module)
	result.Wasm = binary.Bytes()
	return result, err
}

func bindResult(term *ast.Term) ast.Body {
	return ast.NewBody(ast.Equality.Expr(ast.VarTerm("result"), term).SetLocation(term.Location))
}
