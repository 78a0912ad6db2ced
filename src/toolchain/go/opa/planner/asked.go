package planner

import (
	"fmt"
	"strconv"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// asked is what a reference knows of its keys when it comes to a partial, or what a call knows of its output.
// The interpreter unifies that with each rule's head before it runs the body, and so never works out the rest.
type asked struct {
	// The keys, with a parameter in place of each value that is known and a new variable in place of each that is not.
	patterns []*ast.Term
	// The variables that stand for the function's last parameters.
	params []ast.Var
}

func (a asked) String() string { return fmt.Sprint(a.patterns, a.params) }

// ask describes some keys, and plans the arguments for the description's parameters.
func (b *builder) ask(keys ast.Ref) (description asked, args []ir.Operand) {
	count := 0
	var describe func(*ast.Term) *ast.Term
	describe = func(term *ast.Term) *ast.Term {
		count++
		// No variable of a policy can have a space in its name.
		variable := ast.Var("asked " + strconv.Itoa(count))
		if b.isKnown(term) {
			description.params, args = append(description.params, variable), append(args, b.value(term))
			b.watchLiteral(args[len(args)-1])
			return ast.NewTerm(variable)
		}
		switch value := term.Value.(type) {
		case *ast.Array:
			var items []*ast.Term
			value.Foreach(func(item *ast.Term) { items = append(items, describe(item)) })
			return ast.ArrayTerm(items...)
		case ast.Object:
			if hasConstantKeys(value) {
				object := ast.NewObject()
				value.Foreach(func(key, member *ast.Term) { object.Insert(key, describe(member)) })
				return ast.NewTerm(object)
			}
		}
		return ast.NewTerm(variable)
	}
	for _, key := range keys {
		description.patterns = append(description.patterns, describe(key))
	}
	return description, args
}

// narrow binds and constrains the variables of a head by what is asked.
func (b *builder) narrow(head ast.Ref, description asked) {
	b.isAsked = description.patterns != nil
	given := b.function.Params[len(b.function.Params)-len(description.params):]
	for i, param := range description.params {
		b.bind(param, emit.Operand(given[i]))
	}
	for i := range min(len(head), len(description.patterns)) {
		pairs, canHold := pairUp(description.patterns[i], head[i])
		if !canHold {
			b.fail()
		}
		for _, pair := range pairs {
			switch pattern, written := pair.left, pair.right; {
			case b.isKnown(pattern) && b.canMatch(written):
				b.match(written, b.value(pattern), valueLeads)
			case isVariable(pattern):
			case b.isKnown(written):
				b.requireFit(pattern, b.value(written))
			case isVariable(written):
				b.awaited[written.Value.(ast.Var)] = pattern
			case ast.ValueName(pattern.Value) != ast.ValueName(written.Value):
				b.fail()
			}
		}
	}
}

// requireFit is match without the bindings.
func (b *builder) requireFit(pattern *ast.Term, value ir.Operand) {
	b.unless(func() { b.unless(func() { b.match(pattern, value, valueLeads) }) })
}
