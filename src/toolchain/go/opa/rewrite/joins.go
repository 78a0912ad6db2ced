package rewrite

import (
	"fmt"
	"slices"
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
				wanted := sides[1]
				if !fromMember || !loop.isFixed(wanted) {
					continue
				}
				if _, variable := wanted.Value.(ir.Local); variable {
					return j.hoisted(loop, path, wanted)
				}
				if byConstant == nil {
					byConstant = func() *join { return &join{index: j.sharedIndex(path), wanted: wanted} }
				}
			}
		}
		if !loop.passes(statement) {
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

// loop follows the opening statements of a loop's body.
type loop struct {
	// How each local is reached from the loop's member.
	paths map[ir.Val][]ir.StringIndex
	// Locals set in the body, and for those that are the same in every turn, the statement that sets them.
	setInBody map[ir.Val]bool
	fixedBy   map[ir.Val]ir.Stmt
	setSoFar  map[ir.Local]bool
}

func newLoop(scan *ir.ScanStmt) *loop {
	l := &loop{
		paths:     map[ir.Val][]ir.StringIndex{scan.Value: {}},
		setInBody: map[ir.Val]bool{},
		fixedBy:   map[ir.Val]ir.Stmt{},
		setSoFar:  map[ir.Local]bool{},
	}
	eachStatement([]*ir.Block{emit.Block(scan)}, func(statement ir.Stmt) {
		for _, local := range assigned(statement) {
			l.setInBody[local] = true
		}
	})
	return l
}

func (l *loop) isFixed(value ir.Operand) bool {
	return !l.setInBody[value.Value] || l.fixedBy[value.Value] != nil
}

// passes takes in a statement, and says whether it has no effect outside its turn.
func (l *loop) passes(statement ir.Stmt) bool {
	for _, local := range assigned(statement) {
		// A local that is set twice has no one meaning.
		if l.setSoFar[local] {
			return false
		}
		l.setSoFar[local] = true
	}
	if collection, parts := added(statement); parts != nil {
		return l.setSoFar[collection]
	}
	switch s := statement.(type) {
	case *ir.DotStmt:
		path, fromMember := l.paths[s.Source.Value]
		if key, constant := s.Key.Value.(ir.StringIndex); fromMember && constant {
			l.paths[s.Target] = append(slices.Clone(path), key)
		} else if l.isFixed(s.Source) && l.isFixed(s.Key) {
			l.fixedBy[s.Target] = s
		}
	case *ir.AssignVarStmt:
		// The planner records that a body held by setting a flag outside the loop.
		if _, flag := s.Source.Value.(ir.Bool); flag {
			return false
		}
		if path, fromMember := l.paths[s.Source.Value]; fromMember {
			l.paths[s.Target] = path
		} else if l.isFixed(s.Source) {
			l.fixedBy[s.Target] = s
		}
	case *ir.MakeNumberRefStmt:
		l.fixedBy[s.Target] = s
	case *ir.CallStmt, *ir.NotStmt, *ir.EqualStmt, *ir.NotEqualStmt, *ir.IsDefinedStmt, *ir.IsArrayStmt, *ir.IsObjectStmt,
		*ir.LenStmt, *ir.MakeNullStmt, *ir.MakeNumberIntStmt, *ir.MakeArrayStmt, *ir.MakeObjectStmt, *ir.MakeSetStmt:
	default:
		return false
	}
	return true
}

// stepsTo lists the body's statements that a fixed value depends on.
func (l *loop) stepsTo(value ir.Operand) []ir.Stmt {
	switch s := l.fixedBy[value.Value].(type) {
	case *ir.DotStmt:
		step := *s
		return append(slices.Concat(l.stepsTo(s.Source), l.stepsTo(s.Key)), &step)
	case *ir.AssignVarStmt:
		step := *s
		return append(l.stepsTo(s.Source), &step)
	case *ir.MakeNumberRefStmt:
		step := *s
		return []ir.Stmt{&step}
	}
	return nil
}
