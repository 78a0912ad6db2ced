package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/metrics"
	"github.com/open-policy-agent/opa/v1/topdown"
	"github.com/open-policy-agent/opa/v1/topdown/builtins"
	"policycheck/abi"
)

func init() { abi.Register("builtin", callBuiltin) }

type builtinCall struct {
	Name string
	Args []any
	// Nanoseconds since the epoch, as text.
	Now string
}

type builtinAnswer struct {
	Defined bool   `json:"defined"`
	Value   any    `json:"value"`
	Error   string `json:"error,omitempty"`
	// The error ends the evaluation even when built-in errors are not shown.
	Halts bool `json:"halts,omitempty"`
}

func callBuiltin(call builtinCall) (answer builtinAnswer, _ error) {
	implementation := topdown.GetBuiltin(call.Name)
	if implementation == nil {
		return answer, fmt.Errorf("OPA has no built-in function %s", call.Name)
	}
	operands := make([]*ast.Term, len(call.Args))
	for i, arg := range call.Args {
		operands[i] = fromWire(arg)
	}
	err := implementation(topdown.BuiltinContext{
		Context:      context.Background(),
		Metrics:      metrics.NoOp(),
		Seed:         rand.Reader,
		Time:         ast.NewTerm(ast.Number(call.Now)),
		Cancel:       topdown.NewCancel(),
		Cache:        builtins.Cache{},
		Capabilities: allCapabilities(),
		RoundTripper: newHostTransport,
	}, operands, func(result *ast.Term) error {
		answer.Defined, answer.Value = true, toWire(result)
		return nil
	})
	if err != nil {
		answer = builtinAnswer{Error: err.Error(), Halts: errors.As(err, &topdown.Halt{})}
	}
	return answer, nil
}
