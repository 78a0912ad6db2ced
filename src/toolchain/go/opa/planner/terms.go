package planner

import (
	"maps"
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// value plans a term. A reference opens a loop for each key that is not known, and binds that key's variables.
func (b *builder) value(term *ast.Term) ir.Operand {
	switch value := term.Value.(type) {
	case ast.Boolean:
		return emit.Bool(bool(value))
	case ast.String:
		return b.text(string(value))
	case ast.Null:
		null := b.local()
		b.emit(&ir.MakeNullStmt{Target: null})
		return emit.Operand(null)
	case ast.Number:
		number := b.local()
		b.emit(&ir.MakeNumberRefStmt{Index: int(b.text(string(value)).Value.(ir.StringIndex)), Target: number})
		return b.watchSpelling(term, emit.Operand(number))
	case ast.Var:
		return b.variable(value)
	case ast.Ref:
		return b.reference(value)
	case *ast.ArrayComprehension, *ast.SetComprehension, *ast.ObjectComprehension:
		return b.comprehension(term)
	}
	if text, isLarge := largeLiteral(term); isLarge {
		return b.watchSpelling(term, b.runtime("literal", emit.Cell(b.Policy), b.text(text)))
	}
	parts := b.values(partsOf(term))
	var collection ir.Operand
	switch term.Value.(type) {
	case *ast.Array:
		collection = b.array(parts...)
	case ast.Set:
		collection = b.set(parts...)
	case ast.Object:
		collection = b.object(parts...)
		if len(parts) > 4 && !hasConstantKeys(term.Value.(ast.Object)) {
			b.watch("keys", repeatedKey, collection, emit.Bool(true))
		}
	default:
		b.refuse("policycheck cannot compile %v here; assign it to a variable first", term)
	}
	b.noteLayout(term, collection, parts)
	return collection
}

func (b *builder) values(terms []*ast.Term) []ir.Operand {
	values := make([]ir.Operand, len(terms))
	for i, term := range terms {
		values[i] = b.value(term)
	}
	return values
}

func (b *builder) variable(variable ast.Var) ir.Operand {
	value, bound := b.variables[variable]
	if !bound {
		name := variable
		if written, renamed := b.compiler.RewrittenVars[variable]; renamed {
			name = written
		}
		if name.IsGenerated() {
			name = "a term"
		}
		message := "%s has no value yet where it is needed; assign it with := on an earlier line"
		panic(refusal{ast.NewError(ast.CompileErr, b.at, message, name), b})
	}
	return value
}

// unlessUnbound plans a value, or takes back what it wrote if that needs a variable which is not bound.
func (b *builder) unlessUnbound(plan func() ir.Operand) (value ir.Operand, planned bool) {
	before, statements := *b, len(b.block.Stmts)
	defer func() {
		cause := recover()
		if refused, ok := cause.(refusal); ok && refused.unboundIn == b {
			*b = before
			maps.DeleteFunc(b.layouts, func(value ir.Operand, _ layout) bool { return value.Value.(ir.Local) > b.lastLocal })
			b.block.Stmts = b.block.Stmts[:statements]
		} else if cause != nil {
			panic(cause)
		}
	}()
	return plan(), true
}

func (b *builder) reference(ref ast.Ref) ir.Operand {
	switch {
	case ref[0].Equal(ast.DefaultRootDocument):
		return b.dataAt(b.rootPlace(), ref[1:])
	case !ref[0].Equal(ast.InputRootDocument):
		return b.follow(b.value(ref[0]), ref[1:], b.memberAsWritten)
	case len(ref) > 1:
		return b.follow(emit.Operand(ir.Input), ref[1:], b.member)
	}
	// The input is copied because `with` changes what its local holds.
	b.emit(&ir.IsDefinedStmt{Source: ir.Input})
	return emit.Operand(b.copyOf(emit.Operand(ir.Input)))
}

// follow goes down a value by keys. A key that is known is looked up, and any other is matched with each key in turn.
func (b *builder) follow(value ir.Operand, keys ast.Ref, lookUp func(collection, key ir.Operand) ir.Operand) ir.Operand {
	for _, key := range keys {
		if b.isKnown(key) {
			value = lookUp(value, b.value(key))
		} else {
			var found ir.Operand
			found, value = b.loopAsWritten(value)
			b.match(key, found, valueLeads)
		}
	}
	return value
}

// isKnown says whether a term can be planned as a value, and not only matched as a pattern.
func (b *builder) isKnown(term *ast.Term) bool {
	if variable, ok := term.Value.(ast.Var); ok {
		_, bound := b.variables[variable]
		return bound
	}
	return term.IsGround() || !slices.ContainsFunc(partsOf(term), b.isUnknown)
}

func (b *builder) isUnknown(term *ast.Term) bool { return !b.isKnown(term) }

// isFree says whether a term is a variable that has no value yet.
func (b *builder) isFree(term *ast.Term) bool { return isVariable(term) && b.isUnknown(term) }

// partsOf lists what a literal holds: for an object, keys and values in turn.
func partsOf(term *ast.Term) (parts []*ast.Term) {
	add := func(part *ast.Term) { parts = append(parts, part) }
	switch value := term.Value.(type) {
	case *ast.Array:
		value.Foreach(add)
	case ast.Set:
		value.Foreach(add)
	case ast.Object:
		value.Foreach(func(key, member *ast.Term) { parts = append(parts, key, member) })
	}
	return parts
}

func isVariable(term *ast.Term) bool {
	_, ok := term.Value.(ast.Var)
	return ok
}

func isReference(term *ast.Term) bool {
	_, ok := term.Value.(ast.Ref)
	return ok
}

func isConstant(term *ast.Term) bool { return ast.IsConstant(term.Value) }
