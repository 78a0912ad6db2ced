package main

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
)

const policyDocumentType = "aws_iam_policy_document"

// The order of these fields is the order in the provider's JSON.
type iamPolicy struct {
	Version   string          `json:",omitempty"`
	Id        string          `json:",omitempty"`
	Statement []*iamStatement `json:",omitempty"`
}

type iamStatement struct {
	Sid          string `json:",omitempty"`
	Effect       string `json:",omitempty"`
	Action       any    `json:",omitempty"`
	NotAction    any    `json:",omitempty"`
	Resource     any    `json:",omitempty"`
	NotResource  any    `json:",omitempty"`
	Principal    any    `json:",omitempty"`
	NotPrincipal any    `json:",omitempty"`
	Condition    any    `json:",omitempty"`
}

// policyDocument evaluates the data source aws_iam_policy_document, which asks nothing of AWS and is how most IAM
// policies are written. Its arguments must be wholly known.
func policyDocument(arguments map[string]cty.Value) cty.Value {
	value, marks := cty.ObjectVal(arguments).UnmarkDeep()
	written := membersOf(value)
	own := iamPolicy{Version: textOr(written, "version", "2012-10-17"), Id: textOr(written, "policy_id", "")}
	for _, statement := range itemsOf(memberOrNull(written, "statement")) {
		own.Statement = append(own.Statement, statementOf(membersOf(statement)))
	}
	ownText, _ := json.Marshal(own)
	var merged iamPolicy
	for _, text := range slices.Concat(
		textsOf(written, "source_json"), textsOf(written, "source_policy_documents"), []string{string(ownText)},
		textsOf(written, "override_policy_documents"), textsOf(written, "override_json"),
	) {
		var next iamPolicy
		if text != "" && json.Unmarshal([]byte(text), &next) != nil || slices.Contains(next.Statement, nil) {
			return openObject(nil)
		}
		merged.take(next)
	}
	indented, _ := json.MarshalIndent(merged, "", "  ")
	minified, _ := json.Marshal(merged)
	return openObject(map[string]cty.Value{
		"json": cty.StringVal(string(indented)).WithMarks(marks), "minified_json": cty.StringVal(string(minified)).WithMarks(marks),
	})
}

// A statement replaces an earlier one with the same Sid.
func (policy *iamPolicy) take(next iamPolicy) {
	policy.Version = max(policy.Version, next.Version)
	if next.Id != "" {
		policy.Id = next.Id
	}
	for _, statement := range next.Statement {
		same := func(earlier *iamStatement) bool { return statement.Sid != "" && earlier.Sid == statement.Sid }
		if at := slices.IndexFunc(policy.Statement, same); at >= 0 {
			policy.Statement[at] = statement
		} else {
			policy.Statement = append(policy.Statement, statement)
		}
	}
}

func statementOf(written map[string]cty.Value) *iamStatement {
	set := func(name string) any { return oneOrMany(descending(policyTexts(written, name))) }
	return &iamStatement{
		Sid: textOr(written, "sid", ""), Effect: textOr(written, "effect", "Allow"),
		Action: set("actions"), NotAction: set("not_actions"), Resource: set("resources"), NotResource: set("not_resources"),
		Principal: principalsOf(written, "principals"), NotPrincipal: principalsOf(written, "not_principals"),
		Condition: conditionsOf(written),
	}
}

func principalsOf(statement map[string]cty.Value, name string) any {
	blocks, byType := itemsOf(memberOrNull(statement, name)), map[string][]string{}
	for _, block := range blocks {
		members := membersOf(block)
		kind := textOr(members, "type", "")
		byType[kind] = append(byType[kind], descending(policyTexts(members, "identifiers"))...)
	}
	if len(blocks) == 1 && slices.Equal(byType["*"], []string{"*"}) {
		return "*"
	}
	return listsByName(byType)
}

func conditionsOf(statement map[string]cty.Value) any {
	byTest := map[string]map[string][]string{}
	for _, block := range itemsOf(memberOrNull(statement, "condition")) {
		members := membersOf(block)
		test, variable := textOr(members, "test", ""), textOr(members, "variable", "")
		if byTest[test] == nil {
			byTest[test] = map[string][]string{}
		}
		byTest[test][variable] = append(byTest[test][variable], policyTexts(members, "values")...)
	}
	if len(byTest) == 0 {
		return nil
	}
	conditions := object{}
	for test, byVariable := range byTest {
		conditions[test] = listsByName(byVariable)
	}
	return conditions
}

func listsByName(lists map[string][]string) any {
	if len(lists) == 0 {
		return nil
	}
	members := object{}
	for name, list := range lists {
		if members[name] = oneOrMany(list); len(list) == 0 {
			members[name] = []string{}
		}
	}
	return members
}

func oneOrMany(texts []string) any {
	switch len(texts) {
	case 0:
		return nil
	case 1:
		return texts[0]
	}
	return texts
}

func descending(texts []string) []string {
	slices.Sort(texts)
	slices.Reverse(texts)
	return slices.Compact(texts)
}

// The provider lets &{name} stand for IAM's ${name}, which HCL would take for its own.
func policyTexts(members map[string]cty.Value, name string) []string {
	texts := textsOf(members, name)
	for i, text := range texts {
		texts[i] = strings.ReplaceAll(text, "&{", "${")
	}
	return texts
}

func textsOf(members map[string]cty.Value, name string) (texts []string) {
	value := memberOrNull(members, name)
	for _, item := range append(itemsOf(value), value) {
		if text, isText := textOf(item); isText {
			texts = append(texts, text)
		}
	}
	return texts
}

func textOr(members map[string]cty.Value, name, fallback string) string {
	if text, isText := textOf(memberOrNull(members, name)); isText {
		return text
	}
	return fallback
}
