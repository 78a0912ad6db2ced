// Package abi lets TypeScript call a Go program compiled to Wasm: a JSON request in, a JSON reply out.
package abi

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
)

// Problem is a fault in the user's files or arguments.
type Problem struct {
	Message string `json:"message"`
	Code    string `json:"code,omitempty"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
}

// Problems is an error that keeps each fault's position.
type Problems []Problem

func (problems Problems) Error() string { return problems[0].Message }

type reply struct {
	Result   any      `json:"result"`
	Problems Problems `json:"problems,omitempty"`
	Panic    string   `json:"panic,omitempty"`
}

var operations = map[string]func([]byte) (any, error){}

// Register names an operation. Call it from init: main never runs.
func Register[Request, Result any](name string, operation func(Request) (Result, error)) {
	operations[name] = func(body []byte) (any, error) {
		var request Request
		if err := decodeMessage(body, &request); err != nil {
			panic(err)
		}
		return operation(request)
	}
}

// WarmUp runs an operation for the tables that it builds at first use. Call it from init.
func WarmUp(name string, request []byte) {
	var answer reply
	line, _, _ := bytes.Cut(dispatch(name, request), []byte("\n"))
	if err := json.Unmarshal(line, &answer); err != nil || answer.Result == nil {
		panic(fmt.Sprint("the warm-up of ", name, " failed: ", answer.Problems, answer.Panic))
	}
}

func dispatch(name string, body []byte) (encoded []byte) {
	defer func() {
		if cause := recover(); cause != nil {
			encoded, _ = json.Marshal(reply{Panic: fmt.Sprintf("%s: %v\n%s", name, cause, debug.Stack())})
		}
	}()
	result, err := operations[name](body)
	var answer reply
	var attachments []byte
	if err == nil {
		answer.Result, attachments = detachTexts(result)
	} else if !errors.As(err, &answer.Problems) {
		answer.Problems = Problems{{Message: err.Error()}}
	}
	encoded, err = json.Marshal(answer)
	if err != nil {
		panic(err)
	}
	return append(append(encoded, '\n'), attachments...)
}
