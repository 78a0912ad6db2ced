package main

import (
	"runtime"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// A module is one instance of a module, whose declarations are each evaluated once, when first needed.
type module struct {
	*evaluation
	*tree
	// prefix starts the addresses of its resources, as in `module.network[0].`.
	prefix  string
	context *hcl.EvalContext
	// given holds the expressions for its variables, which are evaluated in givenContext.
	given        hclsyntax.Attributes
	givenContext *hcl.EvalContext
	caller       *module
	// values holds cty.NilVal for a declaration while it is being evaluated.
	values    map[string]cty.Value
	resources map[string][]resourceInstance
	called    map[string]calledModules
	// onDefaults remembers the answers of restsOnDefault.
	onDefaults map[*hclsyntax.Attribute]bool
	draftSteps int
	draftDepth int
}

type calledModules struct {
	expansion
	modules []*module
}

// The host's stack is small, and Go empties it whenever a goroutine yields.
const depthBetweenYields = 16

func (run *evaluation) newModule(loaded *tree, prefix string) *module {
	m := &module{
		evaluation: run, tree: loaded, prefix: prefix,
		values: map[string]cty.Value{}, resources: map[string][]resourceInstance{}, called: map[string]calledModules{},
		onDefaults: map[*hclsyntax.Attribute]bool{},
	}
	variables := map[string]cty.Value{
		"path": cty.ObjectVal(map[string]cty.Value{
			"module": cty.StringVal(loaded.modulePath), "root": cty.StringVal("."), "cwd": cty.StringVal(run.AbsoluteFolder),
		}),
		// The workspace is chosen when planning.
		"terraform": openObject(nil),
		"tofu":      openObject(nil),
	}
	spaces := []string{"var", "local", "module", "data", "ephemeral", "resource"}
	for _, name := range loaded.names["resource"] {
		spaces = append(spaces, loaded.blocks[name].Labels[0])
	}
	for _, name := range spaces {
		variables[name] = cty.CapsuleVal(namespaceType, &namespace{m, name})
	}
	m.context = &hcl.EvalContext{Variables: variables, Functions: run.functions}
	return m
}

func (m *module) once(name string, place hcl.Range, compute func() cty.Value) cty.Value {
	if value, isStarted := m.values[name]; isStarted {
		if value == cty.NilVal {
			return m.unknownBecause(place, "%s depends on itself", name)
		}
		return value
	}
	m.values[name] = cty.NilVal
	if m.depth++; m.depth%depthBetweenYields == 0 {
		runtime.Gosched()
	}
	value := compute()
	m.depth--
	m.values[name] = value
	return value
}

func (m *module) boundedValue(expression hcl.Expression, context *hcl.EvalContext) cty.Value {
	return m.bounded(m.value(expression, context), expression.Range())
}

// instancesOf expands a module call. A module that could not be read has no instances, and its value is unknown.
func (m *module) instancesOf(name string) calledModules {
	call, child := m.blocks[name], m.children[name]
	if child == nil {
		return calledModules{}
	}
	m.once("the instances of "+name, call.TypeRange, func() cty.Value {
		called := calledModules{expansion: m.expand(call)}
		for _, each := range called.instances {
			instance := m.newModule(child, m.prefix+name+indexText(each.key)+".")
			instance.caller, instance.given, instance.givenContext = m, call.Body.Attributes, each.context
			if isSupposed(each.context) {
				instance.context.Variables[supposedMark] = cty.True
			}
			called.modules = append(called.modules, instance)
		}
		m.called[name] = called
		return cty.True
	})
	return m.called[name]
}

// Two modules may each use an output of the other, so a reference to one output evaluates no other.
func (m *module) moduleReference(name string, rest hcl.Traversal) (cty.Value, hcl.Traversal) {
	called := m.instancesOf(name)
	if called.form == unknownInstances {
		return cty.DynamicVal, nil
	}
	if position, after, isOne := called.pick(rest); isOne && len(after) > 0 {
		output, _ := nameOfStep(after[0])
		return called.modules[position].output("output." + output), after[1:]
	}
	return m.once(name, m.blocks[name].TypeRange, func() cty.Value {
		values := make([]cty.Value, len(called.modules))
		for i, instance := range called.modules {
			outputs := map[string]cty.Value{}
			for _, output := range instance.names["output"] {
				outputs[instance.blocks[output].Labels[0]] = instance.output(output)
			}
			values[i] = cty.ObjectVal(outputs)
		}
		return called.collect(values)
	}), rest
}

func (m *module) output(name string) cty.Value {
	block := m.blocks[name]
	if block == nil {
		return cty.NilVal
	}
	return m.once(name, block.TypeRange, func() cty.Value {
		written := block.Body.Attributes["value"]
		if written == nil {
			return m.unknownBecause(block.TypeRange, "%s has no value", name)
		}
		return markedAsDeclared(m.boundedValue(written.Expr, m.context), block)
	})
}

func markedAsDeclared(value cty.Value, block *hclsyntax.Block) cty.Value {
	if isLiterally(block.Body, "sensitive", cty.True) || isLiterally(block.Body, "ephemeral", cty.True) {
		return value.Mark(sensitive)
	}
	return value
}
