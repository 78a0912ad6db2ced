//go:build wasip1

package abi

import "runtime"

// Go's collector is slow in Wasm. This ballast keeps it from running while little is live, and takes no real
// memory because nothing touches it.
var ballast = make([]byte, 16<<20)

func init() { runtime.KeepAlive(&ballast) }
