package main

import (
	"errors"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"policycheck/abi"
)

// A plainError quotes no value, so it may be shown even though the function's arguments may be secret.
type plainError string

func (reason plainError) Error() string { return string(reason) }

func problemAt(code string, place hcl.Range, message string) abi.Problem {
	return abi.Problem{Code: code, Message: message, File: place.Filename, Line: place.Start.Line}
}

// problemOf words the first error by its summary alone, because HCL's details quote values.
func problemOf(code string, diagnostics hcl.Diagnostics, place hcl.Range) abi.Problem {
	first := diagnostics.Errs()[0].(*hcl.Diagnostic)
	if first.Subject != nil {
		place = *first.Subject
	}
	message := strings.ToLower(first.Summary[:1]) + first.Summary[1:]
	if call, isCall := hcl.DiagnosticExtra[hclsyntax.FunctionCallDiagExtra](first); isCall {
		message = "the call of " + call.CalledFunctionName() + " fails"
		if reason, isPlain := errors.AsType[plainError](call.FunctionCallError()); isPlain {
			message += ": " + reason.Error()
		}
	}
	return problemAt(code, place, message)
}

func failure(summary string, place hcl.Range) hcl.Diagnostics {
	return hcl.Diagnostics{{Severity: hcl.DiagError, Summary: summary, Subject: &place}}
}
