package main

import (
	"bytes"
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/format"
	"policycheck/abi"
)

func init() { abi.Register("format", formatSource) }

type formatRequest struct {
	Source source
	// Rewrites v0 so that it is valid as both v0 and v1.
	Migrate bool
}

func formatSource(request formatRequest) (string, error) {
	source := request.Source
	before, err := parseSource(source)
	if err != nil {
		return "", located(err)
	}
	from := ast.RegoV1
	if before.RegoVersion() != ast.RegoV1 {
		from = ast.RegoV0
	}
	if request.Migrate && source.Version == "" && from == ast.RegoV1 && readsAlikeAsV0(source, before) {
		from = ast.RegoV0
	}
	to := from
	if request.Migrate && from == ast.RegoV0 {
		to = ast.RegoV0CompatV1
	}
	parser := ast.ParserOptions{RegoVersion: from, Capabilities: allCapabilities()}
	formatted, err := format.SourceWithOpts(source.Path, []byte(source.Text), format.Opts{RegoVersion: to, ParserOptions: &parser})
	if err != nil && from == ast.RegoV1 && source.Version == "" && readsAlikeAsV0(source, before) {
		// The file parses as v1, but calls a built-in that only v0 has.
		source.Version = "v0"
		return formatSource(formatRequest{Source: source})
	}
	if err != nil {
		return "", located(err)
	}
	source.Text = string(formatted)
	if after, err := parseAs(source, from); err != nil || !sameContent(before, after) {
		return "", abi.Problems{{Message: "OPA's formatter would damage this file, so it is left as it is", File: source.Path}}
	}
	return source.Text, nil
}

func readsAlikeAsV0(source source, v1 *ast.Module) bool {
	v0, err := parseAs(source, ast.RegoV0)
	return err == nil && !misreadsKeywords(v0) && len(v0.Rules) == len(v1.Rules)
}

// sameContent holds when no rule, expression or comment has been lost.
func sameContent(before, after *ast.Module) bool {
	return slices.Equal(commentsOf(before), commentsOf(after)) &&
		slices.EqualFunc(before.Rules, after.Rules, func(a, b *ast.Rule) bool { return len(a.Body) == len(b.Body) })
}

func commentsOf(module *ast.Module) (texts []string) {
	for _, comment := range module.Comments {
		texts = append(texts, string(bytes.TrimSpace(comment.Text)))
	}
	slices.Sort(texts)
	return texts
}
