package main

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// readData gives the value of one instance of a data source. Only those that ask nothing of a cloud can be known.
func (m *module) readData(name string, each instance) cty.Value {
	block := m.blocks[name]
	switch block.Labels[0] {
	case policyDocumentType:
		return m.readPolicyDocument(name, each)
	case "google_iam_policy":
		return googlePolicy(m.bodyValues(block.Body, each.context, resourceArguments))
	case "template_file":
		return m.renderedTemplate(block, m.bodyValues(block.Body, each.context, resourceArguments))
	}
	return openObject(nil)
}

// The template provider makes every variable a string, and takes the template with the language of templatefile.
func (m *module) renderedTemplate(block *hclsyntax.Block, arguments map[string]cty.Value) cty.Value {
	source, isGiven := arguments["template"]
	if !isGiven {
		return openObject(nil)
	}
	variables, hasVariables := arguments["vars"]
	if !hasVariables {
		variables = cty.EmptyObjectVal
	} else if !isOpen(variables) {
		variables = convertedOrKept(variables, cty.Map(cty.String))
	}
	_, marks := cty.TupleVal([]cty.Value{source, variables}).UnmarkDeep()
	rendered, err := m.template(source, variables)
	if err != nil {
		m.unknownBecause(block.TypeRange, "%s", err)
		return openObject(nil)
	}
	return openObject(map[string]cty.Value{"rendered": convertedOrKept(rendered, cty.String).WithMarks(marks)})
}

// The fields of these types are in the order of the provider's JSON.
type googleBinding struct {
	Condition *googleCondition `json:"condition,omitempty"`
	Members   []string         `json:"members,omitempty"`
	Role      string           `json:"role,omitempty"`
}

type googleCondition struct {
	Description string `json:"description,omitempty"`
	Expression  string `json:"expression,omitempty"`
	Title       string `json:"title,omitempty"`
}

// googlePolicy evaluates google_iam_policy. Its audit configs keep their written order, where the provider's is by a hash.
func googlePolicy(arguments map[string]cty.Value) cty.Value {
	value, marks := cty.ObjectVal(arguments).UnmarkDeep()
	if !value.IsWhollyKnown() {
		return openObject(nil)
	}
	written, policy := membersOf(value), object{}
	if bindings := googleBindings(written); len(bindings) > 0 {
		policy["bindings"] = bindings
	}
	if configs := googleAuditConfigs(written); len(configs) > 0 {
		policy["auditConfigs"] = configs
	}
	text, _ := json.Marshal(policy)
	return openObject(map[string]cty.Value{"policy_data": cty.StringVal(string(text)).WithMarks(marks)})
}

// Bindings of one role under one condition become one.
func googleBindings(policy map[string]cty.Value) (merged []googleBinding) {
	var bindings []googleBinding
	for _, block := range itemsOf(memberOrNull(policy, "binding")) {
		written := membersOf(block)
		binding := googleBinding{Role: textOr(written, "role", ""), Members: descending(textsOf(written, "members"))}
		for _, condition := range itemsOf(memberOrNull(written, "condition")) {
			parts := membersOf(condition)
			binding.Condition = &googleCondition{textOr(parts, "description", ""), textOr(parts, "expression", ""), textOr(parts, "title", "")}
		}
		bindings = append(bindings, binding)
	}
	slices.SortFunc(bindings, compareBindings)
	for _, binding := range bindings {
		if last := len(merged) - 1; last >= 0 && compareBindings(merged[last], binding) == 0 {
			merged[last].Members = append(merged[last].Members, binding.Members...)
		} else {
			merged = append(merged, binding)
		}
	}
	for _, binding := range merged {
		slices.Sort(binding.Members)
	}
	return merged
}

func compareBindings(a, b googleBinding) int {
	first, second := cmp.Or(a.Condition, &googleCondition{}), cmp.Or(b.Condition, &googleCondition{})
	return slices.Compare(
		[]string{a.Role, first.Expression, first.Title, first.Description},
		[]string{b.Role, second.Expression, second.Title, second.Description},
	)
}

func googleAuditConfigs(policy map[string]cty.Value) (configs []object) {
	for _, block := range itemsOf(memberOrNull(policy, "audit_config")) {
		written, logs := membersOf(block), []object{}
		for _, inner := range itemsOf(memberOrNull(written, "audit_log_configs")) {
			log := object{"logType": textOr(membersOf(inner), "log_type", "")}
			if exempted := textsOf(membersOf(inner), "exempted_members"); len(exempted) > 0 {
				log["exemptedMembers"] = exempted
			}
			logs = append(logs, log)
		}
		configs = append(configs, object{"auditLogConfigs": logs, "service": textOr(written, "service", "")})
	}
	return configs
}
