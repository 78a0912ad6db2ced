package planner

import (
	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ir"
)

// Memory holds the results of all the functions that were planned for one subject.
type Memory struct {
	Cell ir.Operand
	// How many of a function's parameters, after input and data, tell its results apart.
	Arity int
}

// shareMemory gives a subject one memory where the interpreter's cache can change an answer.
//
// That cache knows only the rule and the arguments. So a result that was found for a given output, as in f(x, 1),
// also answers f(x). And one that was found inside a mock, where no mocks apply, also answers outside it.
func (p *planner) shareMemory(of subject, arity int) {
	if p.memories[of] == nil {
		p.memories[of] = &Memory{emit.Cell(p.Policy), arity}
	}
}
