package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
	"github.com/open-policy-agent/opa/v1/topdown/lineage"
)

type traceOptions struct {
	// "full", "notes" or "fails".
	Events    string
	Locations bool
	Values    bool
}

type renderedTrace struct {
	Lines []string `json:"lines"`
	// Where the trace last failed, as `file:line:` and the expression's source.
	LastFailure []string `json:"lastFailure"`
}

func (options traceOptions) render(events []*topdown.Event) *renderedTrace {
	switch options.Events {
	case "notes":
		events = lineage.Notes(events)
	case "fails":
		events = lineage.Fails(events)
	}
	var trace, failure strings.Builder
	topdown.PrettyTraceWithOpts(&trace, events, topdown.PrettyTraceOptions{Locations: options.Locations, ExprVariables: options.Values})
	for _, event := range slices.Backward(events) {
		expr, ok := event.Node.(*ast.Expr)
		if ok && event.Op == topdown.FailOp && event.QueryID != 0 && event.Location != nil && !expr.IsEvery() {
			fmt.Fprintf(&failure, "%s:%d:\n", event.Location.File, event.Location.Row)
			_ = topdown.PrettyEvent(&failure, event, topdown.PrettyEventOpts{PrettyVars: options.Values})
			break
		}
	}
	return &renderedTrace{nonEmptyLines(trace.String()), nonEmptyLines(failure.String())}
}

func nonEmptyLines(text string) []string {
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return line == "" })
}
