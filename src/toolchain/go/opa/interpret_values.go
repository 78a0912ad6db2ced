package main

import (
	"bytes"
	"context"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
)

type queryMaker func(body ast.Body, input *ast.Term) *topdown.Query

// failure is an expression that did not hold, as its author wrote it.
type failure struct {
	File   string       `json:"file"`
	Line   int          `json:"line"`
	Text   string       `json:"text"`
	Values []namedValue `json:"values"`
	Causes []*failure   `json:"causes"`
}

type namedValue struct {
	Text string `json:"text"`
	// Empty when it is undefined.
	Value []any `json:"value"`
}

// operand is a part of an expression, with the variables in it replaced by their values. It is nil when undefined.
type operand struct {
	at    *ast.Location
	value *ast.Term
}

const deepestCause = 2

// writtenExpression undoes the compiler's splitting of one expression into several.
func writtenExpression(body ast.Body, failed *ast.Expr) (source *ast.Location, parts []*ast.Expr) {
	source = failed.Location
	for _, expr := range body {
		if within(source, expr.Location) {
			source = expr.Location
		}
	}
	for _, expr := range body {
		// What a test gives with `with` is known to its author, and often long.
		if expr == failed || within(expr.Location, source) && !isWithValue(body, expr) {
			parts = append(parts, expr)
		}
	}
	return source, parts
}

func isWithValue(body ast.Body, part *ast.Expr) bool {
	return slices.ContainsFunc(body, func(expr *ast.Expr) bool {
		return slices.ContainsFunc(expr.With, func(with *ast.With) bool { return within(part.Location, with.Location) })
	})
}

func within(inner, outer *ast.Location) bool {
	return inner != nil && outer != nil && inner.File == outer.File &&
		outer.Offset <= inner.Offset && inner.Offset+len(inner.Text) <= outer.Offset+len(outer.Text)
}

func operandsOf(parts []*ast.Expr, failed *ast.Expr, event *topdown.Event) (operands []operand) {
	var visit func(term *ast.Term) bool
	visit = func(term *ast.Term) bool {
		switch value := term.Value.(type) {
		case ast.Var:
			if plugged := event.Plug(term); plugged.IsGround() {
				operands = append(operands, operand{term.Location, plugged})
			}
		case ast.Ref:
			plugged := make(ast.Ref, len(value))
			for i, segment := range value {
				plugged[i] = event.Plug(segment).Copy().SetLocation(segment.Location)
				if i > 0 {
					ast.WalkTerms(segment, visit)
				}
			}
			if plugged[0].IsGround() || ast.RootDocumentNames.Contains(plugged[0]) {
				operands = append(operands, operand{term.Location, ast.NewTerm(plugged)})
			}
			return true
		}
		return ast.IsComprehension(term.Value)
	}
	for _, expr := range parts[:slices.Index(parts, failed)+1] {
		terms := expr.Operands()
		if term, ok := expr.Terms.(*ast.Term); ok {
			terms = []*ast.Term{term}
		}
		for _, term := range terms {
			ast.WalkTerms(term, visit)
		}
		if expr == failed && expr.Generated && len(terms) > 0 && !expr.IsEquality() {
			if result := terms[len(terms)-1]; !event.Plug(result).IsGround() {
				operands = append(operands, operand{at: result.Location})
			}
		}
	}
	return operands
}

func (stop *stop) describe(newQuery queryMaker, depth int) *failure {
	if stop.position < 0 || depth > deepestCause {
		return nil
	}
	described := &failure{stop.source.File, stop.source.Row, string(stop.source.Text), []namedValue{}, []*failure{}}
	for _, operand := range stop.operands {
		if !within(operand.at, stop.source) {
			continue
		}
		for _, named := range stop.valuesOf(operand, newQuery) {
			if !slices.ContainsFunc(described.Values, func(other namedValue) bool { return other.Text == named.Text }) {
				described.Values = append(described.Values, named)
			}
		}
	}
	for _, cause := range stop.causes {
		if cause := cause.describe(newQuery, depth+1); cause != nil {
			described.Causes = append(described.Causes, cause)
		}
	}
	return described
}

// valuesOf looks a reference up. When it is undefined or holds a variable, the longest defined part of it is given too.
func (stop *stop) valuesOf(operand operand, newQuery queryMaker) (values []namedValue) {
	text := operand.at.Text
	if operand.value == nil {
		return []namedValue{{string(text), []any{}}}
	}
	ref, ok := operand.value.Value.(ast.Ref)
	if !ok {
		return []namedValue{{string(text), []any{toWire(operand.value)}}}
	}
	for length := len(ref); length > 0; length-- {
		if length < len(ref) {
			cut := ref[length].Location
			if !within(cut, operand.at) || cut.Offset == operand.at.Offset || ref[0].Equal(ast.DefaultRootDocument) && length < 3 {
				break
			}
			text = bytes.TrimRight(operand.at.Text[:cut.Offset-operand.at.Offset], ".[ \t\n")
		}
		if !ref[:length].IsGround() {
			continue
		}
		if value := stop.lookUp(ref[:length], newQuery); value != nil {
			return append(values, namedValue{string(text), []any{toWire(value)}})
		}
		if values == nil {
			values = []namedValue{{string(text), []any{}}}
		}
	}
	return values
}

func (stop *stop) lookUp(ref ast.Ref, newQuery queryMaker) *ast.Term {
	if ref[0].IsGround() {
		if value, err := ref[0].Value.Find(ref[1:]); err == nil {
			return ast.NewTerm(value)
		}
		return nil
	}
	expr := ast.Equality.Expr(ast.VarTerm("value"), ast.NewTerm(ref))
	expr.With = stop.with
	results, err := newQuery(ast.NewBody(expr), stop.input).Run(context.Background())
	if err != nil || len(results) == 0 {
		return nil
	}
	return results[0]["value"]
}
