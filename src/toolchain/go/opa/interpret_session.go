package main

import (
	"context"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/storage"
	"github.com/open-policy-agent/opa/v1/storage/inmem"
	"github.com/open-policy-agent/opa/v1/util"
	"policycheck/abi"
)

// sessionID names a policy and its data, which are asked of the host when they are not yet compiled.
type sessionID struct{ Session int }

type session struct {
	sources  []source
	compiler *ast.Compiler
	store    storage.Store
	reached  map[*ast.Location]bool
}

// One run can take turns among the user's Rego, each pack, templates and YAML checks, and none should be compiled twice.
const mostSessions = 12

var sessions = map[sessionID]*session{}

func (id sessionID) open() (*session, error) {
	if known := sessions[id]; known != nil {
		return known, nil
	}
	var given struct {
		policy
		Data string
	}
	if err := abi.Ask(map[string]string{"ask": "policy"}, &given); err != nil {
		return nil, err
	}
	compiler, err := given.analyse()
	if err != nil {
		return nil, err
	}
	var data map[string]any
	if err := util.UnmarshalJSON([]byte(given.Data), &data); err != nil {
		return nil, err
	}
	if len(sessions) == mostSessions {
		clear(sessions)
	}
	store := inmem.NewFromObjectWithOpts(data, inmem.OptRoundTripOnWrite(false))
	sessions[id] = &session{given.Sources, compiler, store, map[*ast.Location]bool{}}
	return sessions[id], nil
}

func (session *session) compileQuery(text string) (ast.Body, error) {
	_, query, err := entrypoint{Query: text}.parse()
	if err != nil {
		return nil, err
	}
	return session.compiler.QueryCompiler().WithStrict(false).WithStageAfterID(ast.StageResolveRefs, ast.QueryCompilerStageDefinition{
		Name: "CaptureValues",
		Stage: func(_ ast.QueryCompiler, query ast.Body) (ast.Body, error) {
			return captureValues(session.compiler, query, map[*ast.Expr]*ast.Term{}), nil
		},
	}).Compile(query)
}

func (session *session) begin(overlay string) (storage.Transaction, error) {
	var members map[string]any
	if err := util.UnmarshalJSON([]byte(overlay), &members); err != nil {
		return nil, err
	}
	transaction := storage.NewTransactionOrDie(context.Background(), session.store, storage.WriteParams)
	for key, member := range members {
		if err := session.store.Write(context.Background(), transaction, storage.AddOp, storage.Path{key}, member); err != nil {
			session.store.Abort(context.Background(), transaction)
			return nil, err
		}
	}
	return transaction, nil
}
