package rewrite

import (
	"fmt"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/policycheck/emit"
	"github.com/open-policy-agent/opa/policycheck/planner"
	"github.com/open-policy-agent/opa/v1/ir"
)

// parts are the places in the input that a local may hold.
type parts []*Shape

func (p parts) with(others parts) parts {
	p = slices.Clone(p)
	for _, other := range others {
		if !slices.Contains(p, other) {
			p = append(p, other)
		}
	}
	return p
}

func (p parts) members(key *string) (members parts) {
	for _, shape := range p {
		members = append(members, shape.member(key))
	}
	return members
}

func (p parts) useWhole() {
	for _, shape := range p {
		shape.whole = true
	}
}

// shapeFinder runs functions on places in the input instead of on values.
type shapeFinder struct {
	*program
	functions map[string]*ir.Func
	input     *Shape
	ran       map[string]bool
}

// A policy that needs more runs than this is taken to read everything.
const mostShapeRuns = 20000

func (p *program) findShapes() (*Shape, map[string]Reads) {
	functions := map[string]*ir.Func{}
	var entrypoints []*ir.Func
	for _, function := range p.Functions {
		functions[function.Name] = function.Func
		if function.Role == planner.Entry {
			entrypoints = append(entrypoints, function.Func)
		}
	}
	all, reads := &Shape{}, map[string]Reads{}
	for i, entrypoint := range entrypoints {
		f := &shapeFinder{program: p, functions: functions, input: &Shape{}, ran: map[string]bool{}}
		f.run(entrypoint, []parts{{f.input}, nil})
		reads[p.Plans.Plans[i].Name] = Reads{Keys: sortedKeys(f.input.keys), Open: f.input.whole || f.input.any != nil}
		all.include(f.input)
	}
	return all, reads
}

func (f *shapeFinder) run(function *ir.Func, args []parts) {
	var call strings.Builder
	call.WriteString(function.Name)
	held := map[ir.Val]parts{}
	for i, arg := range args {
		held[function.Params[i]] = arg
		for _, shape := range arg {
			fmt.Fprintf(&call, " %d%p", i, shape)
		}
	}
	if len(f.ran) > mostShapeRuns {
		f.input.whole = true
	} else if !f.ran[call.String()] {
		f.ran[call.String()] = true
		eachStatement(function.Blocks, func(statement ir.Stmt) { f.step(statement, held) })
	}
}

func (f *shapeFinder) step(statement ir.Stmt, held map[ir.Val]parts) {
	var result parts
	switch s := statement.(type) {
	case *ir.DotStmt:
		result = f.lookUp(s.Source, s.Key, held)
	case *ir.ScanStmt:
		held[s.Key], held[s.Value] = nil, held[s.Source].members(nil)
		return
	case *ir.AssignVarStmt:
		result = held[s.Source.Value]
	case *ir.AssignVarOnceStmt:
		// A rule's values are compared with each other, to find conflicts.
		held[s.Source.Value].useWhole()
	case *ir.EqualStmt:
		compare(s.A, s.B, held)
	case *ir.NotEqualStmt:
		compare(s.A, s.B, held)
	case *ir.LenStmt:
		held[s.Source.Value].useWhole()
	case *ir.WithStmt:
		held[s.Value.Value].useWhole()
		return
	case *ir.CallStmt:
		result = f.call(s, held)
	}
	_, stored := added(statement)
	for _, part := range stored {
		held[part.Value].useWhole()
	}
	for _, local := range assigned(statement) {
		held[local] = result
	}
}

func (f *shapeFinder) lookUp(source, key ir.Operand, held map[ir.Val]parts) parts {
	if constant, ok := key.Value.(ir.StringIndex); ok {
		return held[source.Value].members(&f.Static.Strings[constant].Value)
	}
	held[key.Value].useWhole()
	return held[source.Value].members(nil)
}

func (f *shapeFinder) call(call *ir.CallStmt, held map[ir.Val]parts) parts {
	args := make([]parts, len(call.Args))
	for i, arg := range call.Args {
		args[i] = held[arg.Value]
	}
	if function := f.functions[call.Func]; function != nil {
		f.run(function, args)
		return nil
	}
	if call.Func == "object.get" && !f.ShowBuiltinErrors {
		if _, constant := call.Args[1].Value.(ir.StringIndex); constant {
			return f.lookUp(call.Args[0], call.Args[1], held).with(args[2])
		}
	}
	if !strings.HasPrefix(call.Func, "is_") && !strings.HasPrefix(call.Func, emit.RuntimePrefix+planner.WatchPrefix) {
		for _, arg := range args {
			arg.useWhole()
		}
	}
	return nil
}

// Against a constant string or boolean only a scalar matters, and scalars are always copied in.
func compare(a, b ir.Operand, held map[ir.Val]parts) {
	_, aVaries := a.Value.(ir.Local)
	_, bVaries := b.Value.(ir.Local)
	if aVaries && bVaries {
		held[a.Value].useWhole()
		held[b.Value].useWhole()
	}
}
