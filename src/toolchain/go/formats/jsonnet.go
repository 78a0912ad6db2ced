package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/google/go-jsonnet"
	"github.com/google/go-jsonnet/ast"

	"policycheck/parsing"
)

func init() { parsing.Register("jsonnet", parseJsonnet) }

func parseJsonnet(input parsing.Request) (parsing.Parsed, error) {
	importer := &hostImporter{contents: map[string]jsonnet.Contents{}}
	faults := &faultKeeper{}
	vm := jsonnet.MakeVM()
	vm.Importer(importer)
	vm.ErrorFormatter = faults
	vm.SetTraceOut(io.Discard)
	encoded, err := vm.EvaluateAnonymousSnippet("", input.Text)
	if err == nil {
		return parsing.Parsed{JSON: encoded}, nil
	}
	message, places := describeJsonnetFault(faults.last)
	if importer.failure != "" {
		message = importer.failure
	}
	return parsing.Parsed{}, importer.problemAt(message, places)
}

// describeJsonnetFault also gives the places that led to the fault, innermost first.
func describeJsonnetFault(fault error) (string, []ast.LocationRange) {
	var static interface{ Loc() ast.LocationRange }
	if errors.As(fault, &static) {
		place := static.Loc()
		message := strings.TrimSpace(strings.TrimPrefix(fault.Error(), place.String()))
		return parsing.BeforeQuotation(message), []ast.LocationRange{place}
	}
	var failed jsonnet.RuntimeError
	if !errors.As(fault, &failed) {
		return "the parser cannot read this file", nil
	}
	var places []ast.LocationRange
	for _, frame := range failed.StackTrace {
		places = append([]ast.LocationRange{frame.Loc}, places...)
	}
	// An `error` or `assert` words its own message, perhaps from a secret, so only the library's own words are shown.
	for _, known := range []string{
		"Field does not exist", "Undefined external variable", "max stack frames exceeded", "Division by zero",
		"Unexpected type", "Missing argument", "Duplicate field name", "couldn't manifest function",
	} {
		if strings.HasPrefix(failed.Msg, known) {
			return known, places
		}
	}
	return "evaluation ends in an error; `jsonnet` shows its message", places
}

// faultKeeper gets the error itself, of which the library otherwise returns only a text that quotes the file.
type faultKeeper struct {
	jsonnet.ErrorFormatter
	last error
}

func (keeper *faultKeeper) Format(err error) string {
	keeper.last = err
	return "failed"
}

type hostImporter struct {
	// The library wants the very same Contents each time that it is given a path.
	contents map[string]jsonnet.Contents
	failure  string
}

func (importer *hostImporter) Import(from, path string) (jsonnet.Contents, string, error) {
	file := ask[hostFile](question{Ask: "import", From: from, Path: path})
	if file.Failure != "" {
		importer.failure = file.Failure
		return jsonnet.Contents{}, "", errors.New(file.Failure)
	}
	if _, known := importer.contents[file.Path]; !known {
		importer.contents[file.Path] = jsonnet.MakeContentsRaw(file.Bytes)
	}
	return importer.contents[file.Path], file.Path, nil
}

// problemAt puts the fault at its innermost line in the file being parsed, and names the imported file that it is in.
func (importer *hostImporter) problemAt(message string, places []ast.LocationRange) error {
	inImport := ""
	for _, place := range places {
		if _, imported := importer.contents[place.FileName]; imported && inImport == "" {
			inImport = fmt.Sprintf(", in %s:%d", place.FileName, place.Begin.Line)
		} else if place.IsSet() && place.FileName == "" && place.File != nil && place.File.DiagnosticFileName == "" {
			return parsing.Problem(message+inImport, place.Begin.Line)
		}
	}
	return parsing.Problem(message+inImport, 0)
}
