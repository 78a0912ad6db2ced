package main

import (
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// noteIfOffByDefault notes a block that has no instances, if a default of the root module has a part in that. Whoever
// deploys the module may well give another value. A block that given values turn off is no gap, as in a plan.
func (m *module) noteIfOffByDefault(block *hclsyntax.Block, repetition *hclsyntax.Attribute) {
	if m.refusal == nil && m.restsOnDefault(repetition) {
		m.note(problemAt("off-by-default", block.TypeRange, nameOf(block)))
	}
}

// restsOnDefault follows references through locals and module arguments, to a root variable that was given no value.
func (m *module) restsOnDefault(attribute *hclsyntax.Attribute) bool {
	rests, isSeen := m.onDefaults[attribute]
	if isSeen || attribute == nil {
		return rests
	}
	m.onDefaults[attribute] = false
	for _, name := range namesIn(attribute) {
		switch space, member, _ := strings.Cut(name, "."); {
		case space == "local":
			rests = m.restsOnDefault(m.locals[member])
		case space == "var" && m.caller == nil:
			rests = m.given[member] == nil
		case space == "var":
			rests = m.caller.restsOnDefault(m.given[member])
		}
		if rests {
			break
		}
	}
	m.onDefaults[attribute] = rests
	return rests
}
