package main

import (
	"context"
	"fmt"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
)

// answerOptions ask the interpreter for the values that a query gives to a variable.
type answerOptions struct {
	Variable          string
	ShowBuiltinErrors bool
	// The interpreter's shortcuts can change its own answer, for instance by skipping a rule that has a conflict.
	WithoutIndex, WithoutEarlyExit bool
}

func (options answerOptions) find(query *topdown.Query) (values []any, err error) {
	// The interpreter panics on some policies that OPA accepts, such as one with both p[1] and p[1.0].
	defer func() {
		if cause := recover(); cause != nil {
			values, err = nil, fmt.Errorf("the interpreter crashed (%v)", cause)
		}
	}()
	query.WithStrictBuiltinErrors(options.ShowBuiltinErrors).WithIndexing(!options.WithoutIndex).WithEarlyExit(!options.WithoutEarlyExit)
	solutions, err := query.Run(context.Background())
	if err != nil {
		return nil, err
	}
	for _, solution := range solutions {
		values = append(values, toWire(solution[ast.Var(options.Variable)]))
	}
	return values, nil
}
