//go:build wasip1

package abi

import (
	"bytes"
	"encoding/json"
	"unsafe"
)

// Package variables keep both buffers alive while the host reads or writes them.
var request, response []byte

//go:wasmexport request_buffer
func requestBuffer(size uint32) unsafe.Pointer {
	request = make([]byte, size)
	return unsafe.Pointer(unsafe.SliceData(request))
}

// The request is the operation's name, a newline, and a message.
//
//go:wasmexport handle_request
func handleRequest() uint32 {
	name, body, _ := bytes.Cut(request, []byte("\n"))
	response = dispatch(string(name), body)
	return uint32(len(response))
}

//go:wasmexport response_buffer
func responseBuffer() unsafe.Pointer {
	return unsafe.Pointer(unsafe.SliceData(response))
}

//go:wasmimport host ask
func hostAsk(question unsafe.Pointer, size uint32) uint32

//go:wasmimport host copy_answer
func hostCopyAnswer(target unsafe.Pointer)

// Ask puts a question to the `serve` function that the host gave with the current request.
func Ask(question, answer any) error {
	encoded, err := json.Marshal(question)
	if err != nil {
		return err
	}
	buffer := make([]byte, hostAsk(unsafe.Pointer(unsafe.SliceData(encoded)), uint32(len(encoded))))
	hostCopyAnswer(unsafe.Pointer(unsafe.SliceData(buffer)))
	return decodeMessage(buffer, answer)
}
