// Package hclparse runs HashiCorp's HCL parser behind a faster lexer.
//
// HashiCorp's lexer is a generated state machine, which is very slow as Wasm. Ours gives the same tokens for common
// text and declines the rest. Whatever it declines, and whatever has a fault, goes through HashiCorp's own.
package hclparse

import (
	_ "unsafe"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// Config gives what hclsyntax.ParseConfig gives.
func Config(source []byte, filename string) (*hcl.File, hcl.Diagnostics) {
	if tokens, isCommon := lex(source, filename); isCommon {
		body, diagnostics := parseBody(&parser{peeker: newPeeker(tokens, false)}, hclsyntax.TokenEOF)
		if len(diagnostics) == 0 {
			return &hcl.File{Body: body, Bytes: source}, nil
		}
	}
	return hclsyntax.ParseConfig(source, filename, hcl.InitialPos)
}

// hclsyntax exports no way to parse tokens, so these mirror its own names. The tests fail if an upgrade changes them.
type (
	peeker struct{}
	parser struct {
		peeker   *peeker
		recovery bool
	}
)

//go:linkname newPeeker github.com/hashicorp/hcl/v2/hclsyntax.newPeeker
func newPeeker(tokens hclsyntax.Tokens, includeComments bool) *peeker

//go:linkname parseBody github.com/hashicorp/hcl/v2/hclsyntax.(*parser).ParseBody
func parseBody(p *parser, end hclsyntax.TokenType) (*hclsyntax.Body, hcl.Diagnostics)
