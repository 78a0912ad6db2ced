package main

import (
	groovy "github.com/albertocavalcante/groovy-parser-go"
	"github.com/albertocavalcante/groovy-parser-go/cst"
	"github.com/albertocavalcante/groovy-parser-go/parser"
	"github.com/albertocavalcante/groovy-parser-go/source"
	"github.com/albertocavalcante/groovy-parser-go/token"

	"policycheck/parsing"
)

func init() { parsing.Register("groovy", parseGroovy) }

func parseGroovy(input parsing.Request) (parsing.Parsed, error) {
	file := source.New("", []byte(input.Text))
	// Jenkins runs Groovy 2.4.
	root, faults := parser.New(file, groovy.ParseOptions{Version: groovy.Groovy2_4}).Parse()
	if len(faults) > 0 {
		return parsing.Parsed{}, parsing.Problem("a syntax error", file.Position(faults[0].Offset).Line)
	}
	return parsing.AsJSON(groovyNode(cst.NewTree(root), file))
}

// groovyNode gives nil for a token without text. A branch stands where its first child does.
func groovyNode(node *cst.Node, file *source.File) map[string]any {
	if node.IsToken() {
		word := node.Token()
		if word.Text == "" || word.Kind == token.EOF {
			return nil
		}
		at := file.Position(word.Offset)
		return map[string]any{"kind": word.Kind.String(), "text": word.Text, "line": at.Line, "column": at.Column}
	}
	var children []map[string]any
	for _, child := range node.Children() {
		if entry := groovyNode(child, file); entry != nil {
			children = append(children, entry)
		}
	}
	branch := map[string]any{"kind": node.Kind().String(), "line": 1, "column": 1}
	if children != nil {
		branch["children"], branch["line"], branch["column"] = children, children[0]["line"], children[0]["column"]
	}
	return branch
}
