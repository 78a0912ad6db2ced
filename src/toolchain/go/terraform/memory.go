package main

import (
	"runtime/debug"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// Many root modules call the same modules, so what follows from a file alone is kept between requests.
type memory struct {
	files     map[string]*hclsyntax.Body
	templates map[string]hclsyntax.Expression
	// defaults holds the value of a variable that is given none.
	defaults map[*hclsyntax.Block]cty.Value
	// descriptions holds a block's part of a plan's configuration.
	descriptions map[*hclsyntax.Block]rawJSON
	// sourceBytes counts the text that has been parsed.
	sourceBytes int
}

var kept memory

// A syntax tree takes some tens of times the size of its text.
const mostSourceBytes = 2 << 20

func forgetIfFull() {
	if kept.files == nil || kept.sourceBytes > mostSourceBytes {
		kept = memory{
			files: map[string]*hclsyntax.Body{}, templates: map[string]hclsyntax.Expression{},
			defaults: map[*hclsyntax.Block]cty.Value{}, descriptions: map[*hclsyntax.Block]rawJSON{},
		}
	}
}

// An evaluation keeps much alive, so the collector runs sooner than in the other programs, to bound the memory.
func init() { debug.SetGCPercent(250) }
