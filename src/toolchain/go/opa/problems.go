package main

import (
	"errors"

	"github.com/open-policy-agent/opa/v1/ast"
	"policycheck/abi"
)

// located keeps the positions of OPA's parse and compile errors.
func located(err error) error {
	var faults ast.Errors
	if single := (*ast.Error)(nil); errors.As(err, &single) {
		faults = ast.Errors{single}
	} else if !errors.As(err, &faults) || len(faults) == 0 {
		return err
	}
	problems := make(abi.Problems, len(faults))
	for i, fault := range faults {
		problems[i] = abi.Problem{Message: fault.Message, Code: fault.Code}
		if fault.Details != nil {
			for _, line := range fault.Details.Lines() {
				problems[i].Message += "\n\t" + line
			}
		}
		if at := fault.Location; at != nil {
			problems[i].File, problems[i].Line, problems[i].Column = at.File, at.Row, at.Col
		}
	}
	return problems
}
