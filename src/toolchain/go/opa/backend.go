package main

import (
	"bytes"
	"slices"
	_ "unsafe"

	"github.com/open-policy-agent/opa/internal/compiler/wasm"
	"github.com/open-policy-agent/opa/internal/wasm/encoding"
	"github.com/open-policy-agent/opa/v1/ir"
)

// The back end parses this table of callers and callees at each compile, to drop the functions that are not used.
//
//go:linkname callGraph github.com/open-policy-agent/opa/internal/compiler/wasm/opa.callGraphCSV
var callGraph []byte

// Most of the table is about C++ functions, whose names have escapes. They only match patterns, which the host does here.
func init() {
	calls := bytes.SplitAfter(callGraph, []byte("\n"))
	callGraph = bytes.Join(slices.DeleteFunc(calls, func(call []byte) bool {
		return bytes.ContainsRune(call, '\\')
	}), nil)
}

func emitModule(policy *ir.Policy) ([]byte, error) {
	module, err := wasm.New().WithPolicy(policy).Compile()
	if err != nil {
		return nil, err
	}
	var binary bytes.Buffer
	err = encoding.WriteModule(&binary, module)
	return binary.Bytes(), err
}
