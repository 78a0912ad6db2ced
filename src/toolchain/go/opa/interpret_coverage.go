package main

import (
	"maps"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
	"policycheck/abi"
)

// As in `opa test --coverage`, an expression is covered once it is evaluated, and a rule's head once the rule holds.

func init() { abi.Register("coverage", coverage) }

// span is a stretch of a file. Positions are a row and a column.
type span struct {
	File       string
	Start, End [2]int
}

func spanOf(at *ast.Location) span {
	row, column := at.End()
	return span{at.File, [2]int{at.Row, at.Col}, [2]int{row, column}}
}

func (outer span) contains(inner span) bool {
	return outer.File == inner.File &&
		slices.Compare(outer.Start[:], inner.Start[:]) <= 0 && slices.Compare(inner.End[:], outer.End[:]) <= 0
}

type coverageTracer map[*ast.Location]struct{}

func (coverageTracer) Enabled() bool               { return true }
func (coverageTracer) Config() topdown.TraceConfig { return topdown.TraceConfig{} }

func (reached coverageTracer) TraceEvent(event topdown.Event) {
	if rule, ok := event.Node.(*ast.Rule); ok && event.Op == topdown.ExitOp {
		reached[rule.Head.Location] = struct{}{}
	} else if expr, ok := event.Node.(*ast.Expr); ok && event.Op == topdown.EvalOp {
		reached[expr.Location] = struct{}{}
	}
}

// The host keeps what was reached, since a timeout ends this program. A place is sent to it only once.
func (session *session) newlyReached(reached coverageTracer) (spans []span) {
	for at := range reached {
		if at.HasFile() && !session.reached[at] {
			session.reached[at] = true
			spans = append(spans, spanOf(at))
		}
	}
	return spans
}

type fileCoverage struct {
	Covered   []int `json:"covered"`
	Uncovered []int `json:"uncovered"`
}

// coverage gives the lines of each source, leaving out those of tests. A line can be in both lists.
func coverage(request struct {
	sessionID
	Reached []span
}) ([]fileCoverage, error) {
	session, err := request.open()
	if err != nil {
		return nil, err
	}
	reached := map[string][]span{}
	for _, each := range request.Reached {
		reached[each.File] = append(reached[each.File], each)
	}
	modules, err := parseSources(session.sources)
	if err != nil {
		return nil, err
	}
	files := make([]fileCoverage, len(modules))
	for i, module := range modules {
		files[i] = moduleCoverage(module, reached[session.sources[i].Path])
	}
	return files, nil
}

func moduleCoverage(module *ast.Module, reached []span) fileCoverage {
	var tests, missed []span
	note := func(at *ast.Location) {
		if !at.HasFile() {
			return
		}
		if place := spanOf(at); !slices.ContainsFunc(reached, func(each span) bool { return each.contains(place) }) {
			missed = append(missed, place)
		}
	}
	for _, first := range module.Rules {
		name, _ := testName(first)
		for rule := first; rule != nil; rule = rule.Else {
			if name != nil {
				tests = append(tests, spanOf(rule.Location))
			} else {
				note(rule.Head.Location)
			}
		}
		if name == nil {
			ast.WalkExprs(first, func(expr *ast.Expr) bool {
				if !expr.IsSome() {
					note(expr.Location)
				}
				return false
			})
		}
	}
	inTests := rowsOf(tests)
	covered := slices.DeleteFunc(rowsOf(reached), func(row int) bool {
		_, found := slices.BinarySearch(inTests, row)
		return found
	})
	return fileCoverage{covered, rowsOf(missed)}
}

func rowsOf(spans []span) []int {
	rows := map[int]bool{}
	for _, each := range spans {
		for row := each.Start[0]; row <= each.End[0]; row++ {
			rows[row] = true
		}
	}
	return append([]int{}, slices.Sorted(maps.Keys(rows))...)
}
