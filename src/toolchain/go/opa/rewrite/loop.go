package rewrite

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ir"
)

// loop follows the opening statements of a loop's body.
type loop struct {
	// How each local is reached from the loop's member.
	paths map[ir.Val][]ir.StringIndex
	// Locals set in the body, and for those that are the same in every turn, the statement that sets them.
	setInBody map[ir.Val]bool
	fixedBy   map[ir.Val]ir.Stmt
	setSoFar  map[ir.Local]bool
	// The latest statement that can raise an error.
	vetted ir.Stmt
	// Set once a statement has read a local from outside the loop, which may differ when the loop comes round again.
	readsOutside bool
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

// canVet takes in a statement, and says whether one run for each member finds all the errors that it can raise.
func (l *loop) canVet(statement ir.Stmt, effects map[ir.Stmt]bool) bool {
	canRaise := false
	eachStatement([]*ir.Block{emit.Block(statement)}, func(inner ir.Stmt) {
		canRaise = canRaise || effects[inner]
		l.readsOutside = l.readsOutside || slices.ContainsFunc(read(inner), func(value ir.Operand) bool {
			local, isLocal := value.Value.(ir.Local)
			return isLocal && local != ir.Input && local != ir.Data && !l.setInBody[local]
		})
	})
	if canRaise {
		l.vetted = statement
	}
	return !canRaise || !l.readsOutside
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
