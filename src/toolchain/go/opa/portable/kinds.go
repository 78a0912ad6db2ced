package portable

import (
	"maps"

	"github.com/open-policy-agent/opa/v1/ast"
)

// Calls are followed afresh for their arguments, which could otherwise take exponential time.
const mostCalls = 20_000

var libraryObjects = ast.MustParseRef("data.policycheck.kubernetes.objects")

// KindFinder tells for which kinds of object a rule can report. It narrows them only by what every solution must
// meet, so whatever it does not understand leaves more kinds, never fewer.
type KindFinder struct {
	compiler *ast.Compiler
	known    map[*ast.TreeNode]value
	calls    int
}

func NewKindFinder(compiler *ast.Compiler) *KindFinder {
	return &KindFinder{compiler: compiler, known: map[*ast.TreeNode]value{}}
}

// Find gives the kinds for which the root can have members.
func (finder *KindFinder) Find(root Root) Kinds {
	finder.calls = 0
	if root.Ref != nil {
		return finder.newScope().term(ast.NewTerm(root.Ref)).filled
	}
	return finder.definitions(root.Rules, nil).filled
}

func (finder *KindFinder) newScope() *scope {
	return &scope{finder: finder, variables: map[ast.Var]value{ast.InputRootDocument.Value.(ast.Var): {role: theInput}}}
}

// definitions describes a rule's value, or a function's for some arguments.
func (finder *KindFinder) definitions(rules []*ast.Rule, arguments []value) value {
	var alternatives []value
	for _, first := range rules {
		for rule := first; rule != nil; rule = rule.Else {
			scope := finder.newScope()
			for i, argument := range arguments {
				scope.bind(rule.Head.Args[i], argument)
			}
			scope.body(rule.Body)
			switch {
			case !rule.Head.Ref()[1:].IsGround():
				alternatives = append(alternatives, value{filled: scope.kinds})
			case rule.Head.RuleKind() == ast.MultiValue:
				alternatives = append(alternatives, scope.collectionOf(rule.Head.Key))
			default:
				alternatives = append(alternatives, scope.term(rule.Head.Value).onlyFor(scope.kinds))
			}
		}
	}
	return either(alternatives...)
}

// document describes the rule that a reference into data passes through, and gives the rest of the reference.
func (finder *KindFinder) document(ref ast.Ref) (value, ast.Ref) {
	if ref.HasPrefix(libraryObjects) {
		return value{member: &value{role: theEntry}}, ref[len(libraryObjects):]
	}
	node := finder.compiler.RuleTree
	for i, key := range ref {
		if node = node.Child(key.Value); node == nil || (i > 0 && !key.IsGround()) {
			break
		}
		if len(node.Values) == 0 {
			continue
		}
		// Rules with longer heads add members that these definitions do not tell of.
		if len(node.Children) > 0 {
			break
		}
		if _, isKnown := finder.known[node]; !isKnown {
			finder.known[node] = finder.definitions(finder.compiler.GetRulesExact(ref[:i+1]), nil)
		}
		return finder.known[node], ref[i+1:]
	}
	return value{}, nil
}

// scope follows one body.
type scope struct {
	finder    *KindFinder
	variables map[ast.Var]value
	// The kinds for which the expressions so far can hold.
	kinds Kinds
}

func (s *scope) require(kinds Kinds) { s.kinds = s.kinds.and(kinds) }

func (s *scope) body(body ast.Body) {
	for _, expr := range body {
		if expr.Negated || len(expr.With) > 0 {
			continue
		}
		if term, ok := expr.Terms.(*ast.Term); ok {
			s.require(s.term(term).truthy)
		} else if expr.IsEquality() {
			left, right := s.term(expr.Operand(0)), s.term(expr.Operand(1))
			s.bind(expr.Operand(0), right)
			s.bind(expr.Operand(1), left)
		} else if expr.IsCall() {
			s.call(expr.Operator(), expr.Operands())
		}
	}
}

// bind notes that a pattern equals a value.
func (s *scope) bind(pattern *ast.Term, to value) {
	s.require(kindsIfEqual(s.term(pattern), to))
	switch pattern := pattern.Value.(type) {
	case ast.Var:
		if _, isBound := s.variables[pattern]; !isBound {
			s.variables[pattern] = to
		}
	case *ast.Array:
		for i := range pattern.Len() {
			s.bind(pattern.Elem(i), to.at(constant(ast.IntNumberTerm(i))))
		}
	}
}

func (s *scope) call(operator ast.Ref, operands []*ast.Term) {
	arity := s.finder.compiler.GetArity(operator)
	if arity < 0 || arity > len(operands) {
		return
	}
	arguments := make([]value, arity)
	for i := range arguments {
		arguments[i] = s.term(operands[i])
	}
	var result value
	switch operator.String() {
	case ast.Equal.Name:
		result.truthy = kindsIfEqual(arguments[0], arguments[1])
	case ast.Member.Name:
		result.truthy = kindsIfEqual(arguments[0], arguments[1].at(value{}))
	case ast.ArrayConcat.Name:
		member := either(arguments[0].at(value{}), arguments[1].at(value{}))
		result = value{filled: member.defined, member: &member}
	case ast.ObjectGet.Name:
		// Every object has a kind, so the default plays no part.
		if arguments[0].at(arguments[1]).role == theKind {
			result.role = theKind
		}
	default:
		if rules := s.finder.compiler.GetRulesExact(operator); len(rules) > 0 && s.finder.calls < mostCalls {
			s.finder.calls++
			result = s.finder.definitions(rules, arguments)
		}
	}
	if len(operands) > arity {
		s.bind(operands[arity], result)
	} else {
		s.require(result.truthy)
	}
}

func (s *scope) term(term *ast.Term) value {
	switch node := term.Value.(type) {
	case ast.Var:
		return s.variables[node]
	case ast.Ref:
		found, keys := s.term(node[0]), node[1:]
		if node[0].Equal(ast.DefaultRootDocument) {
			found, keys = s.finder.document(node)
		}
		for _, key := range keys {
			found = found.at(s.term(key))
		}
		return found
	case *ast.ArrayComprehension:
		return s.nested(node.Body).collectionOf(node.Term)
	case *ast.SetComprehension:
		return s.nested(node.Body).collectionOf(node.Term)
	case *ast.ObjectComprehension:
		return s.nested(node.Body).collectionOf(node.Value)
	}
	if ast.IsConstant(term.Value) {
		return constant(term)
	}
	var found value
	if array, ok := term.Value.(*ast.Array); ok {
		array.Foreach(func(item *ast.Term) { found.items = append(found.items, s.term(item)) })
	}
	return found
}

func (s *scope) nested(body ast.Body) *scope {
	inner := &scope{finder: s.finder, variables: maps.Clone(s.variables)}
	inner.body(body)
	return inner
}

// collectionOf describes a collection that has one member for each solution of the scope's body.
func (s *scope) collectionOf(head *ast.Term) value {
	member := s.term(head)
	return value{filled: s.kinds, member: &member}
}
