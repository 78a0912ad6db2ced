package main

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
)

// failureFinder notes, for each body that is evaluated, the furthest expression at which it failed.
type failureFinder struct {
	frames map[uint64]*frame
	cases  []testCase
}

// frame is one evaluation of a body.
type frame struct {
	body ast.Body
	rule *ast.Rule
	// The `with` modifiers in force around the body, and those of the expression being evaluated.
	inherited, current []*ast.With
	// What the expression being evaluated has entered.
	children []*frame
	held     bool
	furthest *stop
}

// stop is where a body failed. Its position is -1 until it has.
type stop struct {
	position int
	source   *ast.Location
	operands []operand
	input    *ast.Term
	with     []*ast.With
	causes   []*stop
}

type testCase struct {
	key      *ast.Term
	furthest *stop
}

type caseFailure struct {
	// The names of a parameterised test's case.
	Case    any      `json:"case,omitempty"`
	Failure *failure `json:"failure"`
}

const mostCauses = 3

func newFailureFinder() *failureFinder { return &failureFinder{frames: map[uint64]*frame{}} }

func (*failureFinder) Enabled() bool               { return true }
func (*failureFinder) Config() topdown.TraceConfig { return topdown.TraceConfig{} }

func (finder *failureFinder) TraceEvent(event topdown.Event) {
	if event.Op == topdown.EnterOp {
		finder.enter(event)
	}
	frame := finder.frames[event.QueryID]
	if frame == nil {
		return
	}
	expr, _ := event.Node.(*ast.Expr)
	switch event.Op {
	case topdown.EvalOp:
		frame.children, frame.current = nil, nil
		for _, with := range expr.With {
			frame.current = append(frame.current, &ast.With{Target: with.Target, Value: event.Plug(with.Value)})
		}
	case topdown.ExitOp:
		frame.held = true
	case topdown.FailOp:
		frame.fail(expr, &event)
	case topdown.TestCaseOp:
		frame.furthest = &stop{position: -1}
		finder.cases = append(finder.cases, testCase{expr.Operand(0), frame.furthest})
	}
}

func (finder *failureFinder) enter(event topdown.Event) {
	entered := &frame{furthest: &stop{position: -1}}
	switch node := event.Node.(type) {
	case *ast.Rule:
		entered.rule, entered.body = node, node.Body
	case ast.Body:
		entered.body = node
	}
	if parent := finder.frames[event.ParentID]; parent != nil {
		entered.inherited = slices.Concat(parent.inherited, parent.current)
		parent.children = append(parent.children, entered)
	}
	finder.frames[event.QueryID] = entered
}

func (frame *frame) fail(expr *ast.Expr, event *topdown.Event) {
	position := slices.Index(frame.body, expr)
	if position <= frame.furthest.position || expr.Location == nil {
		return
	}
	source, parts := writtenExpression(frame.body, expr)
	with := slices.Concat(frame.inherited, frame.current)
	*frame.furthest = stop{position, source, operandsOf(parts, expr, event), event.Input(), with, frame.causes(expr)}
}

// causes are the failures of the rules that an expression needed, or of the last turn of an `every`.
func (frame *frame) causes(expr *ast.Expr) (causes []*stop) {
	if expr.IsEvery() && len(frame.children) > 0 {
		if turns := frame.children[0].children; len(turns) > 0 {
			return []*stop{turns[len(turns)-1].furthest}
		}
	}
	for _, child := range frame.children {
		if child.rule == nil || child.rule.Default {
			continue
		}
		if child.held {
			return nil
		}
		causes = append(causes, child.furthest)
	}
	// The definitions that got furthest are the likeliest to have been meant.
	slices.SortStableFunc(causes, func(a, b *stop) int { return b.position - a.position })
	return causes[:min(len(causes), mostCauses)]
}

// failures describes where each case failed, or else each body of the rule that was queried.
func (finder *failureFinder) failures(newQuery queryMaker) (found []caseFailure) {
	for _, each := range finder.cases {
		if described := each.furthest.describe(newQuery, 0); described != nil {
			found = append(found, caseFailure{toWire(each.key), described})
		}
	}
	if root := finder.frames[0]; root != nil && len(finder.cases) == 0 {
		for _, child := range root.children {
			if described := child.furthest.describe(newQuery, 0); described != nil && !child.held {
				found = append(found, caseFailure{Failure: described})
			}
		}
	}
	return found
}
