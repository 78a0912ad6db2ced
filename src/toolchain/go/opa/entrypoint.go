package main

import (
	"fmt"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/types"
)

type entrypoint struct {
	Name    string
	Ref     string
	Members *definitionID
	Query   string
	Package string
	Imports []string
}

type queryExpression struct {
	Text string `json:"text"`
	Row  int    `json:"row"`
	Col  int    `json:"col"`
}

// term is what a Ref or Query entrypoint evaluates. A query's expressions are listed under its name.
func (entrypoint entrypoint) term(compiler *ast.Compiler, listed map[string][]queryExpression) (*ast.Term, error) {
	if entrypoint.Ref != "" {
		ref, err := ast.ParseRef(entrypoint.Ref)
		return ast.NewTerm(ref), err
	}
	context, query, err := entrypoint.parse()
	if err != nil {
		return nil, err
	}
	captured := map[*ast.Expr]*ast.Term{}
	queries := compiler.QueryCompiler().WithContext(context).WithEnablePrintStatements(true).WithStrict(false)
	queries = queries.WithStageAfterID(ast.StageResolveRefs, ast.QueryCompilerStageDefinition{
		Name: "CaptureValues",
		Stage: func(_ ast.QueryCompiler, query ast.Body) (ast.Body, error) {
			return captureValues(compiler, query, captured), nil
		},
	})
	if query, err = queries.Compile(query); err != nil {
		return nil, err
	}
	var values []*ast.Term
	for _, expr := range query {
		if expr.Generated {
			continue
		}
		values = append(values, ast.BooleanTerm(true))
		if value := captured[expr]; value != nil {
			values[len(values)-1] = value
		}
		described := queryExpression{}
		if at := expr.Location; at != nil {
			described = queryExpression{string(at.Text), at.Row, at.Col}
		}
		listed[entrypoint.Name] = append(listed[entrypoint.Name], described)
	}
	solution := ast.ArrayTerm(ast.ArrayTerm(values...), bindings(query, queries.RewrittenVars()))
	return ast.ArrayComprehensionTerm(solution, query), nil
}

func (entrypoint entrypoint) parse() (*ast.QueryContext, ast.Body, error) {
	context := ast.NewQueryContext()
	options := ast.ParserOptions{RegoVersion: ast.RegoV1, SkipRules: true, Capabilities: allCapabilities()}
	var err error
	if entrypoint.Package != "" {
		if context.Package, err = ast.ParsePackage("package " + entrypoint.Package); err != nil {
			return nil, nil, err
		}
	}
	for _, path := range entrypoint.Imports {
		imports, err := ast.ParseImports("import " + path)
		if err != nil {
			return nil, nil, err
		}
		context.Imports = append(context.Imports, imports...)
		if keyword, ok := strings.CutPrefix(path, "future.keywords."); ok {
			options.FutureKeywords = append(options.FutureKeywords, keyword)
		}
		options.AllFutureKeywords = options.AllFutureKeywords || path == "future.keywords"
	}
	query, err := ast.ParseBodyWithOpts(entrypoint.Query, options)
	return context, query, err
}

// captureValues binds each expression's value to a variable, since a result reports them all.
func captureValues(compiler *ast.Compiler, query ast.Body, captured map[*ast.Expr]*ast.Term) ast.Body {
	// A lone expression with one answer reports `false`; in any other query, `false` is no solution.
	filters := len(query) > 1 || iterates(query)
	for i, expr := range query {
		if expr.Negated || expr.IsAssignment() || expr.IsEquality() {
			continue
		}
		value := ast.VarTerm(fmt.Sprintf("%svalue%d", ast.WildcardPrefix, i))
		switch terms := expr.Terms.(type) {
		case *ast.Term:
			expr.Terms = ast.Equality.Expr(terms, value).Terms
		case []*ast.Term:
			signature := compiler.TypeEnv.GetByValue(terms[0].Value)
			if types.Void(signature) || types.Arity(signature) != len(terms)-1 {
				continue
			}
			expr.Terms = append(terms, value)
		default:
			continue
		}
		captured[expr] = value
		if filters {
			query.Append(&ast.Expr{Terms: value, Generated: true, Location: expr.Location})
		}
	}
	return query
}

func iterates(query ast.Body) (found bool) {
	ast.NewGenericVisitor(func(node any) bool {
		switch node := node.(type) {
		case *ast.Term:
			return ast.IsComprehension(node.Value)
		case ast.Ref:
			if builtin := ast.BuiltinMap[node.String()]; builtin != nil && builtin.Relation {
				found = true
			}
			for _, segment := range node[1:] {
				_, isVariable := segment.Value.(ast.Var)
				found = found || isVariable
			}
		}
		return found
	}).Walk(query)
	return found
}

func bindings(query ast.Body, written map[ast.Var]ast.Var) *ast.Term {
	object := ast.NewObject()
	variables := query.Vars(ast.VarVisitorParams{SkipRefCallHead: true, SkipClosures: true})
	for _, variable := range variables.Diff(ast.ReservedVars).Sorted() {
		name, renamed := written[variable]
		if !renamed {
			name = variable
		}
		if !name.IsGenerated() && !name.IsWildcard() {
			object.Insert(ast.StringTerm(string(name)), ast.NewTerm(variable))
		}
	}
	return ast.NewTerm(object)
}
