package planner

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"
)

// A group is a node of OPA's rule tree that has rules, with none above it that has. The interpreter evaluates
// a group as one document, so `limits.cpu` belongs to `limits` when there is also a rule `limits[key]`.

// rulesOf lists the rules of a group in the order that the interpreter runs them.
func rulesOf(group *ast.TreeNode) (rules []*ast.Rule) {
	group.DepthFirst(func(node *ast.TreeNode) bool {
		rules = append(rules, node.Values...)
		return false
	})
	return rules
}

// branchesOf lists a rule and each `else` after it.
func branchesOf(rule *ast.Rule) (branches []*ast.Rule) {
	for ; rule != nil; rule = rule.Else {
		branches = append(branches, rule)
	}
	return branches
}

func isGroup(node *ast.TreeNode) bool { return len(node.Values) > 0 }

func holdsFunction(node *ast.TreeNode) bool {
	return isGroup(node) && len(node.Values[0].Head.Args) > 0
}

// groupGraph knows which groups use which.
type groupGraph struct {
	compiler *ast.Compiler
	root     *ast.TreeNode
	owners   map[*ast.Rule]*ast.TreeNode
	users    map[*ast.TreeNode][]*ast.TreeNode
	// The constant start of each reference that a group's rules make. It is filled at the first `with` that needs it.
	mentions map[*ast.TreeNode][]ast.Ref
	// For each target of a `with`, the groups that mention it and all that use those.
	affected map[string]map[*ast.TreeNode]bool
	cyclic   map[*ast.TreeNode]bool
}

func newGroupGraph(compiler *ast.Compiler, root *ast.TreeNode) *groupGraph {
	g := &groupGraph{
		compiler: compiler,
		root:     root,
		owners:   map[*ast.Rule]*ast.TreeNode{},
		users:    map[*ast.TreeNode][]*ast.TreeNode{},
		affected: map[string]map[*ast.TreeNode]bool{},
		cyclic:   map[*ast.TreeNode]bool{},
	}
	root.DepthFirst(func(node *ast.TreeNode) bool {
		if isGroup(node) {
			for _, rule := range rulesOf(node) {
				for _, branch := range branchesOf(rule) {
					g.owners[branch] = node
				}
			}
		}
		return isGroup(node)
	})
	for rule, user := range g.owners {
		for dependency := range compiler.Graph.Dependencies(rule) {
			used := g.owners[dependency.(*ast.Rule)]
			g.users[used] = append(g.users[used], user)
		}
	}
	return g
}

// groupAt gives the group that a reference names or leads into, if there is one.
func (g *groupGraph) groupAt(ref ast.Ref) *ast.TreeNode {
	node := g.compiler.RuleTree
	for _, key := range ref {
		if node = node.Child(key.Value); node == nil || isGroup(node) {
			return node
		}
	}
	return nil
}

// withUsers gives some groups, and all that use them directly or through others.
func (g *groupGraph) withUsers(groups []*ast.TreeNode) map[*ast.TreeNode]bool {
	found := map[*ast.TreeNode]bool{}
	for pending := slices.Clone(groups); len(pending) > 0; pending = pending[1:] {
		if group := pending[0]; !found[group] {
			found[group] = true
			pending = append(pending, g.users[group]...)
		}
	}
	return found
}

// usesItself says whether one rule of a group needs another, as `limits.twice := limits.base * 2` does.
func (g *groupGraph) usesItself(group *ast.TreeNode) bool {
	if _, known := g.cyclic[group]; !known {
		g.cyclic[group] = g.withUsers(g.users[group])[group]
	}
	return g.cyclic[group]
}

// reaches says whether replacing a target can change the value of a node.
func (g *groupGraph) reaches(node *ast.TreeNode, name string, target ast.Ref) bool {
	if !isGroup(node) {
		// A package's value leaves out the rules that are replaced, so it depends on more than what they mention.
		return true
	}
	if g.affected[name] == nil {
		overlaps := func(ref ast.Ref) bool { return ref.HasPrefix(target) || target.HasPrefix(ref) }
		var direct []*ast.TreeNode
		for group, refs := range g.allMentions() {
			if slices.ContainsFunc(refs, overlaps) {
				direct = append(direct, group)
			}
		}
		g.affected[name] = g.withUsers(direct)
	}
	return g.affected[name][node]
}

func (g *groupGraph) allMentions() map[*ast.TreeNode][]ast.Ref {
	if g.mentions == nil {
		g.mentions = map[*ast.TreeNode][]ast.Ref{}
		for rule, group := range g.owners {
			ast.WalkRefs(rule, func(ref ast.Ref) bool {
				g.mentions[group] = append(g.mentions[group], ref.ConstantPrefix())
				return false
			})
		}
	}
	return g.mentions
}
