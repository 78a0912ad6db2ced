package main

import (
	"context"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/topdown"
	"policycheck/abi"
)

// OPA's interpreter goes over an evaluation that the compiled policy has already made, to show how it went
// or to cross-check its answer. It never gives a verdict.

func init() { abi.Register("interpret", interpret) }

type interpretRequest struct {
	sessionID
	Query string
	// Takes the place of the query, and gives its value to the answer's variable.
	Entrypoint *entrypoint
	// Holds the input, if there is one.
	Input []any
	// JSON that replaces top-level keys of the data.
	Overlay string
	// The built-ins that the host answers, as it answered them before.
	Hosted []string

	Trace    *traceOptions
	Explain  bool
	Coverage bool
	Answer   *answerOptions
}

type interpretation struct {
	Trace    *renderedTrace `json:"trace,omitempty"`
	Failures []caseFailure  `json:"failures,omitempty"`
	Reached  []span         `json:"reached,omitempty"`
	Answers  []any          `json:"answers,omitempty"`
	Error    string         `json:"error,omitempty"`
}

func interpret(request interpretRequest) (*interpretation, error) {
	session, err := request.open()
	if err != nil {
		return nil, err
	}
	body, err := request.body(session)
	if err != nil {
		return nil, located(err)
	}
	transaction, err := session.begin(request.Overlay)
	if err != nil {
		return nil, err
	}
	defer session.store.Abort(context.Background(), transaction)
	defer answerFromHost(request.Hosted)()
	if err := abi.Ask(map[string]string{"ask": "start"}, new(any)); err != nil {
		return nil, err
	}

	var input *ast.Term
	if len(request.Input) > 0 {
		input = fromWire(request.Input[0])
	}
	newQuery := func(body ast.Body, input *ast.Term) *topdown.Query {
		query := topdown.NewQuery(body).WithCompiler(session.compiler).WithStore(session.store).WithTransaction(transaction)
		return query.WithInput(input).WithCancel(&clockWatcher{})
	}
	result := &interpretation{}
	run := func(tracer topdown.QueryTracer, indexing bool) {
		if _, err := newQuery(body, input).WithQueryTracer(tracer).WithIndexing(indexing).Run(context.Background()); err != nil {
			result.Error = err.Error()
		}
	}
	if request.Answer != nil {
		if result.Answers, err = request.Answer.find(newQuery(body, input)); err != nil {
			result.Error = err.Error()
		}
	}
	if request.Coverage {
		reached := coverageTracer{}
		run(reached, true)
		result.Reached = session.newlyReached(reached)
	}
	if request.Trace != nil {
		events := topdown.NewBufferTracer()
		run(events, true)
		result.Trace = request.Trace.render(*events)
	}
	if request.Explain {
		// Indexing is turned off, since the index would skip the rule whose failure is to be shown.
		finder := newFailureFinder()
		run(finder, false)
		result.Failures = finder.failures(newQuery)
	}
	return result, nil
}

func (request interpretRequest) body(session *session) (ast.Body, error) {
	if request.Entrypoint == nil {
		return session.compileQuery(request.Query)
	}
	term, err := request.Entrypoint.term(session.compiler, map[string][]queryExpression{})
	return ast.NewBody(ast.Equality.Expr(ast.VarTerm(request.Answer.Variable), term)), err
}

// answerFromHost sends built-ins to the host until its result is called.
func answerFromHost(names []string) (restore func()) {
	originals := map[string]topdown.BuiltinFunc{}
	for _, name := range names {
		originals[name] = topdown.GetBuiltin(name)
		topdown.RegisterBuiltinFunc(name, func(call topdown.BuiltinContext, operands []*ast.Term, yield func(*ast.Term) error) error {
			args := []any{}
			for _, operand := range operands[:ast.BuiltinMap[name].Decl.Arity()] {
				args = append(args, toWire(operand))
			}
			if conftestBuiltins[name] != nil {
				args = append(args, call.Location.File)
			}
			var results []any
			if err := abi.Ask(map[string]any{"ask": "builtin", "name": name, "args": args}, &results); err != nil || len(results) == 0 {
				return err
			}
			return yield(fromWire(results[0]))
		})
	}
	return func() {
		for name, original := range originals {
			if original != nil {
				topdown.RegisterBuiltinFunc(name, original)
			}
		}
	}
}

// clockWatcher reads the clock now and then, which is when the host can end an operation.
type clockWatcher struct{ steps int }

func (*clockWatcher) Cancel() {}

func (watcher *clockWatcher) Cancelled() bool {
	if watcher.steps++; watcher.steps%256 == 0 {
		time.Now()
	}
	return false
}
