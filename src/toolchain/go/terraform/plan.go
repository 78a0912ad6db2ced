package main

import (
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

// plan evaluates every resource under a root module, in the shape of `terraform show -json`.
func (m *module) plan() object {
	variables, outputs := object{}, object{}
	changes := m.resourceChanges([]any{})
	for _, name := range m.names["variable"] {
		if value := m.variable(name); value.IsWhollyKnown() {
			variables[m.blocks[name].Labels[0]] = object{"value": split(value).known}
		}
	}
	for _, name := range m.names["output"] {
		outputs[m.blocks[name].Labels[0]] = creationOf(m.output(name))
	}
	return object{
		"variables": variables, "resource_changes": changes, "output_changes": outputs, "configuration": m.configuration(),
	}
}

func (m *module) resourceChanges(changes []any) []any {
	for _, name := range slices.Concat(m.names["resource"], m.names["data"]) {
		block := m.blocks[name]
		if block.Type == "data" && block.Labels[0] != policyDocumentType {
			continue
		}
		m.resource(name)
		provider := m.providerAddress(providerOf(block))
		for _, each := range m.resources[name] {
			value, partial := cty.ObjectVal(each.values), cty.ObjectVal(each.partial)
			if !m.unspent.spend(value) || !m.unspent.spend(partial) {
				m.refuse(m.tooLarge(block.TypeRange))
				return changes
			}
			planned := creationOf(value)
			change := object{
				"address": m.prefix + name + indexText(each.key), "mode": "managed", "type": block.Labels[0],
				"name": block.Labels[1], "provider_name": provider, "change": planned,
			}
			if each.partial != nil {
				parts := split(partial)
				planned["partial"] = object{"after": parts.known, "after_unknown": parts.unknown, "after_sensitive": parts.sensitive}
				// One sensitive member does not make the others so.
				planned["after_sensitive"] = parts.sensitive
			}
			if len(each.drafts) > 0 {
				planned["after_draft"] = each.drafts
			}
			if block.Type == "data" {
				change["mode"], planned["actions"] = "data", []any{"read"}
			}
			if each.key.IsKnown() {
				change["index"] = split(each.key).known
			}
			if m.prefix != "" {
				change["module_address"] = strings.TrimSuffix(m.prefix, ".")
			}
			changes = append(changes, change)
		}
	}
	for _, name := range m.names["module"] {
		for _, called := range m.instancesOf(name).modules {
			changes = called.resourceChanges(changes)
		}
	}
	return changes
}

func creationOf(value cty.Value) object {
	after := split(value)
	change := object{
		"actions": []any{"create"}, "before": nil, "before_sensitive": false,
		"after_unknown": after.unknown, "after_sensitive": after.sensitive,
	}
	if after.unknown != true {
		change["after"] = after.known
	}
	return change
}

// A plan holds a value as three trees of one shape: what is known, where it is unknown, and where it is sensitive.
type splitValue struct{ known, unknown, sensitive any }

func split(marked cty.Value) splitValue {
	value, marks := marked.Unmark()
	parts := splitValue{nil, false, false}
	switch {
	case !value.IsKnown() || isOpen(value):
		parts.unknown = true
	case value.IsNull():
	case value.Type() == cty.String:
		parts.known = value.AsString()
	case value.Type() == cty.Bool:
		parts.known = value.True()
	case value.Type() == cty.Number && !value.AsBigFloat().IsInf():
		parts.known = rawJSON(numberText(value))
	case isMapping(value):
		parts = splitMembers(value)
	case isSequence(value):
		known, unknown, secret := []any{}, []any{}, []any{}
		for _, item := range value.AsValueSlice() {
			inner := split(item)
			known, unknown, secret = append(known, inner.known), append(unknown, inner.unknown), append(secret, inner.sensitive)
		}
		parts = splitValue{known, unknown, secret}
	default:
		parts.unknown = true
	}
	if len(marks) > 0 {
		parts.sensitive = true
	}
	return parts
}

func splitMembers(value cty.Value) splitValue {
	known, unknown, secret := object{}, object{}, object{}
	for name, member := range value.AsValueMap() {
		if name == standInMember {
			continue
		}
		inner := split(member)
		if inner.unknown != true {
			known[name] = inner.known
		}
		if inner.unknown != false {
			unknown[name] = inner.unknown
		}
		if inner.sensitive != false {
			secret[name] = inner.sensitive
		}
	}
	return splitValue{known, unknown, secret}
}

// Finding the shortest digits of a 512-bit number is slow, and whole numbers need no search.
func numberText(number cty.Value) string {
	exact := number.AsBigFloat()
	if exact.IsInt() {
		whole, _ := exact.Int(nil)
		return whole.String()
	}
	return exact.Text('f', -1)
}
