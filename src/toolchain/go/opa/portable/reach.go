package portable

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// reach finds the rules that a root can use, and notes in the extract what they read and call.
func reach(compiler *ast.Compiler, root Root, extract *Extract) map[*ast.Rule]bool {
	kept := map[*ast.Rule]bool{}
	queue := slices.Clone(root.Rules)
	read := func(ref ast.Ref, bound ast.VarSet, at *ast.Location) {
		isInPackage := len(ref) > 1 && compiler.ModuleTree.Children[ref[0].Value].Children[ref[1].Value] != nil
		extract.Reads = append(extract.Reads, Read{keysOf(ref), stepsOf(ref, bound), isInPackage, at.File, at.Row})
		queue = append(queue, compiler.GetRulesDynamicWithOpts(ref, ast.RulesOptions{IncludeHiddenModules: true})...)
	}
	if root.Ref != nil {
		read(root.Ref, ast.NewVarSet(), &ast.Location{})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		if kept[queue[0]] {
			continue
		}
		kept[queue[0]] = true
		for rule := queue[0]; rule != nil; rule = rule.Else {
			body := slices.Clone(rule.Body)
			if rule.Head.Value != nil {
				body = append(body, ast.NewExpr(rule.Head.Value))
			}
			walkRefs(body, rule.Head.Args.Vars(), func(ref ast.Ref, bound ast.VarSet) {
				at := ref[0].Location
				if at == nil || at.File == "" {
					at = rule.Location
				}
				if ref[0].Equal(ast.DefaultRootDocument) {
					read(ref, bound, at)
				} else if ast.BuiltinMap[ref.String()] != nil {
					extract.Calls = append(extract.Calls, Call{ref.String(), at.File, at.Row})
				}
			})
		}
		ast.WalkWiths(queue[0], func(with *ast.With) bool {
			if ref, ok := with.Target.Value.(ast.Ref); ok && ref[0].Equal(ast.DefaultRootDocument) {
				extract.Replaced = append(extract.Replaced, keysOf(ref))
			}
			return false
		})
	}
	return kept
}

// walkRefs visits each reference in a checked body, with the variables that have a value by then.
func walkRefs(body ast.Body, bound ast.VarSet, visit func(ast.Ref, ast.VarSet)) {
	for _, expr := range body {
		ast.NewGenericVisitor(func(node any) bool {
			switch node := node.(type) {
			case *ast.Every:
				bound.Update(node.KeyValueVars())
			case ast.Body:
				walkRefs(node, bound.Copy(), visit)
				return true
			case ast.Ref:
				visit(node, bound)
			}
			return false
		}).Walk(expr)
		bound.Update(expr.Vars(ast.VarVisitorParams{SkipClosures: true}))
	}
}

func stepsOf(ref ast.Ref, bound ast.VarSet) []any {
	steps := []any{}
	for _, term := range ref[1:] {
		switch key := term.Value.(type) {
		case ast.String:
			steps = append(steps, string(key))
		case ast.Var:
			steps = append(steps, bound.Contains(key))
		default:
			steps = append(steps, true)
		}
	}
	return steps
}
