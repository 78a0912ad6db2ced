package planner

import (
	"cmp"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// builder writes one function, statement by statement.
//
// A statement that does not hold leaves its block. When an expression has several solutions, the builder opens
// a loop and goes on writing inside it. So whatever is written next runs once for each solution so far.
type builder struct {
	*planner
	function  *Function
	block     *ir.Block
	lastLocal ir.Local
	at        *ast.Location
	replaced  replacements

	variables map[ast.Var]ir.Operand
	// The keys of variables, in the order that they were bound.
	bound []ast.Var
	// The patterns that some variables of a rule's head must fit once they are bound.
	awaited map[ast.Var]*ast.Term
	// Set when the caller gives keys or an output, which the body would otherwise bind.
	isAsked bool
	// How the literals that some locals hold were written.
	layouts map[ir.Operand]layout
	// The loops around the statement that comes next, outermost first.
	loops []*ir.ScanStmt
	// Counts the statements so far that can raise an error or print.
	effects int
}

func (b *builder) emit(statement ir.Stmt) {
	at := cmp.Or(b.at, &ast.Location{})
	file := cmp.Or(at.File, "<query>")
	statement.SetLocation(b.fileIndex(file), at.Row, at.Col, file, nil)
	b.block.Stmts = append(b.block.Stmts, statement)
}

// emitEffect is emit for a statement that can raise an error or print, if hasEffect is set.
func (b *builder) emitEffect(statement ir.Stmt, hasEffect bool) {
	b.emit(statement)
	if hasEffect {
		b.Effects[statement] = true
		b.effects++
	}
}

func (b *builder) local() ir.Local {
	b.lastLocal++
	return b.lastLocal
}

// inLocal is for the statements that cannot take a constant.
func (b *builder) inLocal(value ir.Operand) ir.Local {
	if local, ok := value.Value.(ir.Local); ok {
		return local
	}
	return b.copyOf(value)
}

func (b *builder) copyOf(value ir.Operand) ir.Local {
	local := b.local()
	b.emit(&ir.AssignVarStmt{Source: value, Target: local})
	return local
}

// undefinedLocal clears the local that it gives, which could otherwise hold a value from a loop's last turn.
func (b *builder) undefinedLocal() ir.Local {
	local := b.local()
	b.emit(&ir.ResetLocalStmt{Target: local})
	return local
}

func (b *builder) raiseFlag(flag ir.Local) {
	b.emit(&ir.AssignVarStmt{Source: emit.Bool(true), Target: flag})
}

func (b *builder) bind(variable ast.Var, value ir.Operand) {
	b.variables[variable] = value
	b.bound = append(b.bound, variable)
	if pattern := b.awaited[variable]; pattern != nil {
		b.requireFit(pattern, value)
	}
}

// nested writes a block of its own. The variables that it binds and the loops that it opens end with it.
func (b *builder) nested(write func()) *ir.Block {
	outer, at, bound, loops := b.block, b.at, len(b.bound), len(b.loops)
	inner := emit.Block()
	b.block = inner
	write()
	for _, variable := range b.bound[bound:] {
		delete(b.variables, variable)
	}
	b.block, b.at, b.bound, b.loops = outer, at, b.bound[:bound], b.loops[:loops]
	return inner
}

// attempt writes statements after which the function goes on once, however often they held.
func (b *builder) attempt(write func()) {
	b.emit(&ir.BlockStmt{Blocks: []*ir.Block{b.nested(write)}})
}

// unless goes on only if statements that open no loop do not hold.
func (b *builder) unless(write func()) { b.emit(&ir.NotStmt{Block: b.nested(write)}) }

func (b *builder) requireOneOf(tests ...ir.Stmt) {
	b.unless(func() {
		for _, test := range tests {
			b.unless(func() { b.emit(test) })
		}
	})
}

// optional gives a local that holds a value, or is undefined where the value is.
func (b *builder) optional(value func() ir.Operand) ir.Local {
	result := b.undefinedLocal()
	b.attempt(func() { b.emit(&ir.AssignVarStmt{Source: value(), Target: result}) })
	return result
}

// definition writes a top-level block of the function. Its locals are used again by the next one.
func (b *builder) definition(at *ast.Location, write func()) {
	lastLocal := b.lastLocal
	b.at, b.awaited, b.layouts = cmp.Or(at, b.at), map[ast.Var]*ast.Term{}, map[ir.Operand]layout{}
	b.function.Blocks = append(b.function.Blocks, b.nested(write))
	b.lastLocal = lastLocal
}

// fail leaves the block. What is written after it never runs, and gets a stand-in value.
func (b *builder) fail() ir.Operand {
	b.emit(&ir.BreakStmt{})
	return emit.Bool(false)
}

// loop opens a loop over a collection. Any other value, and an undefined local, gives no turns.
func (b *builder) loop(collection ir.Operand) (key, member ir.Operand) {
	scan := &ir.ScanStmt{Source: b.inLocal(collection), Key: b.local(), Value: b.local(), Block: emit.Block()}
	b.emit(scan)
	b.block, b.loops = scan.Block, append(b.loops, scan)
	return emit.Operand(scan.Key), emit.Operand(scan.Value)
}

// mark is a point in the writing, for asking about what has been written since.
type mark struct{ loops, effects, bound int }

func (b *builder) mark() mark { return mark{len(b.loops), b.effects, len(b.bound)} }

// keepOrder makes the loops opened since a mark take their turns in the interpreter's order.
func (b *builder) keepOrder(since mark) {
	for _, scan := range b.loops[since.loops:] {
		b.Ordered[scan] = true
	}
}

// stopLoops makes this the last turn of the loops opened since a mark.
// Their order then decides which errors and prints are reached, so it is kept if there are any.
func (b *builder) stopLoops(since mark) {
	if b.effects > since.effects {
		b.keepOrder(since)
	}
	for _, scan := range b.loops[since.loops:] {
		b.runtime(StopLoop, emit.Operand(scan.Key))
	}
}

// StopLoop is the runtime function that ends a loop. The plan names the loop by its key, until it is given a cursor.
const StopLoop = "stop"

func (b *builder) runtime(function string, args ...ir.Operand) ir.Operand {
	result := b.local()
	b.emit(emit.RuntimeCall(function, result, args...))
	return emit.Operand(result)
}

func (b *builder) member(collection, key ir.Operand) ir.Operand {
	result := b.local()
	b.emit(&ir.DotStmt{Source: emit.Operand(b.inLocal(collection)), Key: key, Target: result})
	return emit.Operand(result)
}

func (b *builder) integer(value int) ir.Operand {
	result := b.local()
	b.emit(&ir.MakeNumberIntStmt{Value: int64(value), Target: result})
	return emit.Operand(result)
}

func (b *builder) array(items ...ir.Operand) ir.Operand {
	array := b.local()
	b.emit(&ir.MakeArrayStmt{Capacity: int32(len(items)), Target: array})
	for _, item := range items {
		b.emit(&ir.ArrayAppendStmt{Array: array, Value: item})
	}
	return emit.Operand(array)
}

func (b *builder) set(members ...ir.Operand) ir.Operand {
	set := b.local()
	b.emit(&ir.MakeSetStmt{Target: set})
	for _, member := range members {
		b.emit(&ir.SetAddStmt{Set: set, Value: member})
	}
	return emit.Operand(set)
}

// object takes keys and values in turn. Of two equal keys, the later one's value stays.
func (b *builder) object(keysAndValues ...ir.Operand) ir.Operand {
	object := b.local()
	b.emit(&ir.MakeObjectStmt{Target: object})
	for i := 0; i < len(keysAndValues); i += 2 {
		b.emit(&ir.ObjectInsertStmt{Object: object, Key: keysAndValues[i], Value: keysAndValues[i+1]})
	}
	return emit.Operand(object)
}
