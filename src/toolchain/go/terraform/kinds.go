package main

import (
	_ "embed"
	"maps"
	"regexp"
	"strings"
	"sync"

	"github.com/zclconf/go-cty/cty"
)

// A kind is the type of an attribute as Terraform writes it, such as "set(string)". It may also be "block" for a block
// that is one object, "set(block)", "computed" for a string that the provider fills in when it is empty, or "name" for
// what is a string if it is written as a number.

//go:embed aws_schema.txt
var awsSchemaText string

// awsSchema gives the kind of each AWS attribute, and "tagged" or "untagged" for each resource type. The text has a
// heading in brackets for each kind, and then the keys: those that kindOf describes, or a type and a dot.
var awsSchema = sync.OnceValue(func() map[string]string {
	_, sections, _ := strings.Cut(awsSchemaText, "\n")
	kinds, kind := make(map[string]string, 10_000), ""
	for word := range strings.FieldsSeq(sections) {
		if word[0] == '[' {
			kind = strings.Trim(word, "[]")
		} else {
			kinds[word] = kind
		}
	}
	return kinds
})

// kindOf takes a place such as "aws_instance.root_block_device.encrypted", and gives "" if nothing is known about it.
// Most names have one kind everywhere, so the resource type and the block are part of a key only where they matter.
func kindOf(place string) string {
	steps := strings.Split(place, ".")
	name := steps[len(steps)-1]
	if resource, isAWS := strings.CutPrefix(steps[0], "aws_"); isAWS {
		steps[0] = ""
		for _, key := range []string{resource + "." + steps[len(steps)-2] + "." + name, resource + "." + name, name} {
			if kind := awsSchema()[key]; kind != "" {
				return kind
			}
		}
	}
	for _, habit := range kindsByName {
		if habit.names.MatchString(name) {
			return habit.kind
		}
	}
	return ""
}

// kindsByName has the naming habits of the providers, and the first that matches applies. It starts with the names that
// break those habits, and ends with the sets and lists that the pack reads.
var kindsByName = []struct {
	names *regexp.Regexp
	kind  string
}{
	{regexp.MustCompile(`^(count|seconds|threshold|(local|remote)_port|vlan_id)$|_(installation_id|key_version|wo_version)$`), ""},
	{regexp.MustCompile(`^(tags|labels|user_labels|resource_labels)$`), "map(string)"},
	{regexp.MustCompile(`^(enable|force|skip|is|allow|block|ignore|restrict|require)_|(^|_)(enabled|disabled|encrypted|protection|only)$`), "bool"},
	{regexp.MustCompile(`(^|_)(port|days|seconds|count|size|capacity|timeout|period|periods|interval|threshold|priority|ttl|iops|storage)$`), "number"},
	{regexp.MustCompile(`^(name|description|protocol|ip_protocol|status_code)$|_(id|version|port_range)$`), "name"},
	{regexp.MustCompile(`^(destination_port_ranges|members|source_address_prefixes|source_ranges|subnet_ids)$|security_group_ids$`), "set(string)"},
	{regexp.MustCompile(`^(args|command|commands|ports)$|_port_ranges$`), "list(string)"},
	{regexp.MustCompile(`^(access|allow|authorized_networks|deny|security_rule)$`), "set(block)"},
	{regexp.MustCompile(`^scratch_disk$`), "list(block)"},
}

var typesByKind = map[string]cty.Type{
	"string": cty.String, "computed": cty.String, "name": cty.String, "number": cty.Number, "bool": cty.Bool,
	"list(string)": cty.List(cty.String), "list(number)": cty.List(cty.Number),
	"set(string)": cty.Set(cty.String), "set(number)": cty.Set(cty.Number),
	"map(string)": cty.Map(cty.String), "map(number)": cty.Map(cty.Number), "map(bool)": cty.Map(cty.Bool),
}

// asKind converts a value as Terraform would. One that does not fit stays as it is, since the kind may be wrong.
func asKind(kind string, value cty.Value) cty.Value {
	wanted, isTyped := typesByKind[kind]
	switch {
	case !isTyped || !value.IsKnown() || kind == "name" && value.Type() != cty.Number:
		return value
	case wanted == cty.Bool && !isBoolText(value):
		// cty would take "1" for true.
		return value
	case wanted.IsSetType() && !value.IsWhollyKnown():
		// Its members keep their places, so that the known ones are checked.
		wanted = cty.List(wanted.ElementType())
	case wanted.IsMapType() && isMapping(value) && !isOpen(value):
		members := membersOf(value)
		maps.DeleteFunc(members, func(_ string, member cty.Value) bool { return member.IsNull() })
		value = cty.ObjectVal(members)
	}
	return convertedOrKept(value, wanted)
}

func isBoolText(value cty.Value) bool {
	text, _ := textOf(value)
	return text == "true" || text == "false"
}
