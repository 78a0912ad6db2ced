package main

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

type expansionForm int

const (
	unknownInstances expansionForm = iota
	oneInstance
	countedInstances
	keyedInstances
)

// An expansion is the instances that count or for_each makes of a resource or a module call.
type expansion struct {
	form      expansionForm
	instances []instance
	// positions goes by the text of an instance's key.
	positions map[string]int
}

type instance struct {
	// key is unknown for the only instance of a block, and for the one that stands for an unknown number of them.
	key     cty.Value
	context *hcl.EvalContext
}

func (m *module) expand(block *hclsyntax.Block) expansion {
	expanded := expansion{form: oneInstance, instances: []instance{{cty.DynamicVal, m.context}}}
	count, forEach := block.Body.Attributes["count"], block.Body.Attributes["for_each"]
	if count != nil {
		expanded = m.expandCount(count)
	} else if forEach != nil {
		expanded = m.expandEach(forEach)
	} else if !m.admit(1, block.TypeRange) {
		return expansion{}
	}
	if len(expanded.instances) == 0 && (block.Type == "resource" || block.Type == "module") {
		m.noteIfOffByDefault(block, cmp.Or(count, forEach))
	}
	expanded.positions = map[string]int{}
	for i, each := range expanded.instances {
		expanded.positions[indexText(each.key)] = i
	}
	return expanded
}

func (m *module) expandCount(written *hclsyntax.Attribute) expansion {
	at := func(index cty.Value) instance {
		return instance{index, withVariable(m.context, "count", map[string]cty.Value{"index": index})}
	}
	count, _ := convertedOrKept(m.value(written.Expr, m.context), cty.Number).Unmark()
	if !isSet(count) || count.Type() != cty.Number || !count.AsBigFloat().IsInt() || count.AsBigFloat().Sign() < 0 {
		if count.IsKnown() {
			m.unknownBecause(written.SrcRange, "count is not a whole number")
		}
		m.admit(1, written.SrcRange)
		return expansion{instances: []instance{supposed(at(cty.UnknownVal(cty.Number)))}}
	}
	total, accuracy := count.AsBigFloat().Int64()
	if accuracy != big.Exact || total > math.MaxInt32 {
		total = math.MaxInt32
	}
	if !m.admit(int(total), written.SrcRange) {
		return expansion{}
	}
	expanded := expansion{form: countedInstances}
	for index := range total {
		expanded.instances = append(expanded.instances, at(cty.NumberIntVal(index)))
	}
	return expanded
}

func (m *module) expandEach(written *hclsyntax.Attribute) expansion {
	collection := m.value(written.Expr, m.context)
	members, isComplete := membersOf(collection), isMapping(collection) && !isOpen(collection)
	delete(members, otherMembers)
	if isSet(collection) && collection.Type().IsSetType() {
		isComplete = true
		for _, item := range itemsOf(collection) {
			if key, isKnown := textOf(item); isKnown {
				members[key] = item
			} else {
				isComplete = false
			}
		}
	} else if collection.IsKnown() && !isMapping(collection) {
		m.unknownBecause(written.SrcRange, "for_each is neither a map nor a set")
	}
	if !m.admit(max(len(members), 1), written.SrcRange) {
		return expansion{}
	}
	expanded := expansion{form: keyedInstances}
	at := func(key, value cty.Value) instance {
		return instance{key, withVariable(m.context, "each", map[string]cty.Value{"key": key, "value": value})}
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		expanded.instances = append(expanded.instances, at(cty.StringVal(key), members[key]))
	}
	if !isComplete {
		expanded.form = unknownInstances
		expanded.instances = append(expanded.instances, supposed(at(cty.UnknownVal(cty.String), cty.DynamicVal)))
	}
	return expanded
}

// An instance that stands for an unknown number of them may not exist, and then its expressions are free to fail.
// Its context has this variable, which no expression can name.
const supposedMark = " supposed"

func supposed(each instance) instance {
	each.context.Variables[supposedMark] = cty.True
	return each
}

func isSupposed(context *hcl.EvalContext) bool {
	if context == nil {
		return false
	}
	_, isMarked := context.Variables[supposedMark]
	return isMarked || isSupposed(context.Parent())
}

func withVariable(outer *hcl.EvalContext, name string, members map[string]cty.Value) *hcl.EvalContext {
	context := outer.NewChild()
	context.Variables = map[string]cty.Value{name: cty.ObjectVal(members)}
	return context
}

// collect gives the value that a reference to the whole block has.
func (expanded expansion) collect(values []cty.Value) cty.Value {
	switch expanded.form {
	case oneInstance:
		return values[0]
	case countedInstances:
		return cty.TupleVal(values)
	case keyedInstances:
		members := map[string]cty.Value{}
		for i, each := range expanded.instances {
			members[each.key.AsString()] = values[i]
		}
		return cty.ObjectVal(members)
	}
	return cty.DynamicVal
}

// pick finds the one instance that the steps of a reference lead to, and gives the steps after it.
func (expanded expansion) pick(rest hcl.Traversal) (position int, after hcl.Traversal, isOne bool) {
	if expanded.form == oneInstance {
		return 0, rest, true
	}
	if len(rest) > 0 {
		if index, isIndex := rest[0].(hcl.TraverseIndex); isIndex {
			position, isOne = expanded.positions[indexText(index.Key)]
			return position, rest[1:], isOne
		}
	}
	return 0, nil, false
}

// indexText writes a key as an address has it, such as [0] or ["a"].
func indexText(key cty.Value) string {
	if !key.IsKnown() {
		return ""
	}
	return "[" + string(hclwrite.TokensForValue(key).Bytes()) + "]"
}
