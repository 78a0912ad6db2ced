package planner

import (
	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// call plans a call of a built-in or a function. An operand after the arguments is matched with the result.
func (b *builder) call(operator ast.Ref, operands []*ast.Term) {
	builtin, node := ast.BuiltinMap[operator.String()], b.compiler.RuleTree.Find(operator)
	arity := b.compiler.GetArity(operator)
	if arity < 0 || len(operands) < arity || len(operands) > arity+1 {
		b.refuse("%v is not a function of %d arguments", operator, len(operands))
	}
	args := b.values(operands[:arity])
	var output *ast.Term
	if len(operands) > arity {
		output = operands[arity]
	}

	var result ir.Operand
	switch mock, mocked := b.replaced.mocks[operator.String()]; {
	case mocked && mock.standIn == nil:
		result = b.mockedValue(operator)
	case mocked && b.isFunction(mock.standIn):
		// A function that stands in for another runs without any mocks, so it can call the original.
		outer := b.replaced
		b.replaced.mocks = nil
		b.call(mock.standIn, operands)
		b.replaced = outer
		return
	case mocked && output == nil:
		// The interpreter evaluates a rule that stands in only when the call's result is used.
		return
	case mocked:
		result = b.reference(mock.standIn)
	case builtin != nil:
		result = b.callBuiltin(builtin.Name, args...)
		if builtin.Decl.Result() == nil {
			return
		}
		if builtin == ast.ObjectUnionN {
			b.watch("union", grownObject, result, args[0])
		}
		if builtin.Relation {
			_, result = b.loop(result)
			if output != nil {
				b.matchWalk(output, result)
				return
			}
		}
	default:
		result = b.callFunction(node, args, output)
	}
	if output == nil {
		b.requireTruth(result)
	} else {
		b.match(output, result, patternLeads)
	}
}

func (b *builder) callBuiltin(name string, args ...ir.Operand) ir.Operand {
	b.Builtins[name] = true
	builtin, result := ast.BuiltinMap[name], b.local()
	b.emitEffect(&ir.CallStmt{Func: name, Args: args, Result: result}, b.BuiltinsRaise || builtin.Nondeterministic || builtin.Decl.Result() == nil)
	return emit.Operand(result)
}

// The interpreter unifies what it knows of the output, as in f(x, 1), with each head before it runs the body.
// A head that does not fit then counts as not holding, so that `else` and `default` get their turn.
func (b *builder) callFunction(node *ast.TreeNode, args []ir.Operand, output *ast.Term) ir.Operand {
	var wanted asked
	var given []ir.Operand
	if output != nil && !b.isFree(output) {
		wanted, given = b.ask(ast.Ref{output})
	}
	for i, arg := range args {
		if b.hasLayout(arg) {
			wanted.params, given = append(wanted.params, layoutParam(i)), append(given, b.layoutOf(arg))
		}
	}
	return b.invoke(node, b.singleValue(node, wanted), append(args, given...)...)
}

// invoke calls a function that was planned for a node.
func (b *builder) invoke(node *ast.TreeNode, function *Function, args ...ir.Operand) ir.Operand {
	data := emit.Operand(ir.Data)
	if b.replaced.seenBy(node, b.graph).isEmpty() {
		data = b.storedRoot()
	}
	result := b.local()
	b.emitEffect(&ir.CallStmt{Func: function.Name, Args: append([]ir.Operand{emit.Operand(ir.Input), data}, args...), Result: result}, function.hasEffects)
	return emit.Operand(result)
}
