package rewrite

import (
	"slices"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/policycheck/planner"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/ir"
)

// prober adds the host calls from which engine/tracer.ts learns what each result was derived from.
//
// Each call takes a trail, the host's number for what has been read so far, and returns a longer one.
// Every level of nesting keeps its trail in a local of its own, so a branch that fails leaves none behind.
type prober struct {
	*program
	// The constant that holds each probe's name.
	names map[string]ir.Operand
	// An address that stands for each function.
	identities map[string]ir.Operand
	tested     map[ir.Stmt]bool
	scanned    map[*ir.ScanStmt]ir.Local
	function   *ir.Func
	trails     []ir.Local
}

func newProber(p *program) *prober {
	return &prober{program: p, names: map[string]ir.Operand{}, identities: map[string]ir.Operand{}}
}

// probe goes through the runtime, which calls the host only while it traces. So one module serves verdicts too.
func (p *prober) probe(name string, result ir.Local, args ...ir.Operand) ir.Stmt {
	if _, known := p.names[name]; !known {
		p.names[name] = emit.Constant(p.Policy, name)
	}
	unused := emit.Bool(false)
	padded := []ir.Operand{p.names[name], unused, unused, unused, unused}
	copy(padded[1:], args)
	return emit.RuntimeCall("probe", result, padded...)
}

// extend adds to a trail. The name tells the host whether the value is tested or only carried into the result.
func (p *prober) extend(name string, of ir.Stmt, trail ir.Local, args ...ir.Operand) ir.Stmt {
	if !p.tested[of] {
		name += ".carried"
	}
	return p.probe(name, trail, append([]ir.Operand{emit.Operand(trail)}, args...)...)
}

func (p *prober) trail(depth int) ir.Local {
	for len(p.trails) <= depth {
		p.trails = append(p.trails, p.local())
	}
	return p.trails[depth]
}

func (p *prober) instrument(function *ir.Func, tested map[ir.Stmt]bool, scanned map[*ir.ScanStmt]ir.Local) {
	p.function, p.tested, p.scanned = function, tested, scanned
	p.identities[function.Name] = emit.Cell(p.Policy)
	for _, body := range function.Blocks[:len(function.Blocks)-1] {
		p.block(body, 1)
	}
	function.Blocks = slices.Insert(function.Blocks, 0, emit.Block(p.probe("enter", p.trail(0), p.identities[function.Name])))
}

// A remembered result of a function must not be explained by a call with other arguments.
func (p *prober) forgetLastCall(function *ir.Func) {
	if len(function.Params) > emit.ImplicitParams {
		function.Blocks = slices.Insert(function.Blocks, 0, emit.Block(p.probe("enter", p.trail(0), p.identities[function.Name])))
	}
}

func (p *prober) block(body *ir.Block, depth int, opening ...ir.Stmt) {
	trail := p.trail(depth)
	probed := append([]ir.Stmt{&ir.AssignVarStmt{Source: emit.Operand(p.trail(depth - 1)), Target: trail}}, opening...)
	for i, statement := range body.Stmts {
		// What a join reads ahead of its loop, the loop reads again.
		if p.readAhead[statement] {
			probed = append(probed, statement)
			continue
		}
		if scan, ok := statement.(*ir.ScanStmt); ok {
			p.block(scan.Block, depth+1, p.extend("step", scan, p.trail(depth+1), emit.Operand(p.scanned[scan]), emit.Operand(scan.Key), emit.Operand(scan.Value)))
		} else {
			for _, inner := range innerBlocks(statement) {
				p.block(inner, depth+1)
			}
		}
		probed = append(probed, p.around(statement, body.Stmts[:i], trail)...)
	}
	body.Stmts = probed
}

func (p *prober) around(statement ir.Stmt, earlier []ir.Stmt, trail ir.Local) []ir.Stmt {
	switch s := statement.(type) {
	case *ir.DotStmt:
		if _, varies := s.Source.Value.(ir.Local); varies {
			read := p.extend("read", s, trail, s.Source, s.Key, emit.Operand(s.Target))
			return []ir.Stmt{emit.Attempt(s), read, &ir.IsDefinedStmt{Source: s.Target}}
		}
	case *ir.CallStmt:
		if identity, planned := p.identities[s.Func]; planned {
			return []ir.Stmt{s, p.extend("called", s, trail, identity)}
		} else if s.Func == "object.get" {
			return []ir.Stmt{s, p.extend("get", s, trail, s.Args[0], s.Args[1], emit.Operand(s.Result))}
		} else if s.Func == ast.Member.Name {
			return []ir.Stmt{s, p.extend("sought", s, trail, s.Args[1], s.Args[0])}
		} else if s.Func == emit.RuntimePrefix+planner.Group {
			return []ir.Stmt{s, p.probe("grouped", p.local(), s.Args[1], emit.Operand(s.Result))}
		} else if s.Func == "count" {
			return []ir.Stmt{s, p.extend("counted", s, trail, s.Args[0])}
		}
	case *ir.AssignVarOnceStmt:
		return []ir.Stmt{s, p.probe("held", p.local(), emit.Operand(trail), p.identities[p.function.Name])}
	case *ir.NotStmt:
		return p.searched(s, s, trail)
	case *ir.BlockStmt:
		if collection := comprehensionOf(earlier); collection != nil {
			return p.searched(s, collection, trail)
		}
	}
	if collection, parts := added(statement); parts != nil && !madeBy(earlier, collection) {
		return []ir.Stmt{statement, p.probe("added", p.local(), emit.Operand(trail), emit.Operand(collection), parts[len(parts)-1])}
	}
	return []ir.Stmt{statement}
}

// searched notes all that a negation or comprehension looked at, whether or not it found anything.
func (p *prober) searched(search, use ir.Stmt, trail ir.Local) []ir.Stmt {
	start := p.local()
	name, args := "searched", []ir.Operand{emit.Operand(start)}
	if search != use {
		// A comprehension also gives the collection that it filled.
		name, args = "collected", append(args, emit.Operand(assigned(use)[0]))
	}
	return []ir.Stmt{p.probe("mark", start), search, p.extend(name, use, trail, args...)}
}

// A comprehension is planned as an empty collection and then a block that fills it.
func comprehensionOf(earlier []ir.Stmt) ir.Stmt {
	if len(earlier) > 0 {
		switch made := earlier[len(earlier)-1].(type) {
		case *ir.MakeArrayStmt, *ir.MakeSetStmt, *ir.MakeObjectStmt:
			return made
		}
	}
	return nil
}

// A literal is made and filled in one block.
func madeBy(earlier []ir.Stmt, collection ir.Local) bool {
	for _, statement := range slices.Backward(earlier) {
		if slices.Contains(assigned(statement), collection) {
			return true
		}
	}
	return false
}
