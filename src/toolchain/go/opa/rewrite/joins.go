package rewrite

import (
	"fmt"
	"strings"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ir"
)

// A join is a loop that can only succeed for members with member.a.b == wanted, where wanted does not
// change within the loop. The runtime indexes the collection and visits just those members. The loop's
// body is kept whole, so the index only ever skips members that the body would have refused.
type join struct {
	prepare []ir.Stmt
	index   ir.Operand
	wanted  ir.Operand
	// The last statement before the comparison that can raise an error, if there is one.
	// The runtime then takes every member that far once, since the interpreter would meet the error.
	vetted ir.Stmt
}

type joinIndexer struct {
	*program
	// Off when skipping a member could hide output or an error.
	enabled bool
	// Comparisons with a constant share an index: thirty rules that each pick one type group the plan once.
	shared map[string]ir.Operand
}

func newJoinIndexer(p *program, enabled bool) *joinIndexer {
	return &joinIndexer{program: p, enabled: enabled, shared: map[string]ir.Operand{}}
}

func (j *joinIndexer) find(scan *ir.ScanStmt) *join {
	if !j.enabled {
		return nil
	}
	loop := newLoop(scan)
	var byConstant func() *join
	for _, statement := range scan.Block.Stmts {
		if equal, ok := statement.(*ir.EqualStmt); ok {
			for _, sides := range [][2]ir.Operand{{equal.A, equal.B}, {equal.B, equal.A}} {
				path, fromMember := loop.paths[sides[0].Value]
				wanted, vetted := sides[1], loop.vetted
				if !fromMember || !loop.isFixed(wanted) {
					continue
				}
				if _, variable := wanted.Value.(ir.Local); variable {
					return j.hoisted(loop, path, wanted)
				}
				if byConstant == nil && vetted != nil {
					byConstant = func() *join { return &join{index: j.newIndex(path), wanted: wanted, vetted: vetted} }
				} else if byConstant == nil {
					byConstant = func() *join { return &join{index: j.sharedIndex(path), wanted: wanted} }
				}
			}
		}
		if !loop.passes(statement) || !loop.canVet(statement, j.Effects) {
			break
		}
	}
	if byConstant == nil {
		return nil
	}
	return byConstant()
}

// hoisted works out the wanted value before the loop. When that is undefined, nothing matches.
func (j *joinIndexer) hoisted(loop *loop, path []ir.StringIndex, wanted ir.Operand) *join {
	value := j.local()
	steps := emit.Attempt(append(loop.stepsTo(wanted), &ir.AssignVarStmt{Source: wanted, Target: value})...)
	j.readAhead[steps] = true
	return &join{
		prepare: []ir.Stmt{&ir.ResetLocalStmt{Target: value}, steps},
		index:   j.newIndex(path),
		wanted:  emit.Operand(value),
		vetted:  loop.vetted,
	}
}

func (j *joinIndexer) sharedIndex(path []ir.StringIndex) ir.Operand {
	key := fmt.Sprint(path)
	if _, made := j.shared[key]; !made {
		j.shared[key] = j.newIndex(path)
	}
	return j.shared[key]
}

// newIndex lays out what runtime/joins.wat reads: a cell, a string as long as the path, and the path's keys.
func (j *joinIndexer) newIndex(path []ir.StringIndex) ir.Operand {
	index := emit.Cell(j.Policy)
	emit.Constant(j.Policy, strings.Repeat(".", len(path)))
	for _, key := range path {
		emit.Constant(j.Policy, j.Static.Strings[key].Value)
	}
	return index
}
