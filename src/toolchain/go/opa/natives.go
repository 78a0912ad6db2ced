package main

// OPA's Wasm versions of these built-ins differ from its Go ones, trap or hang, so the host answers them.
var faultyNatives = map[string]bool{
	"plus": true, "minus": true, "mul": true, "div": true, "rem": true,
	"sum": true, "product": true, "abs": true, "round": true, "ceil": true, "floor": true,
	"to_number": true, "format_int": true,
	"replace": true, "strings.replace_n": true, "internal.template_string": true,
	"json.marshal": true, "json.unmarshal": true, "json.is_valid": true,
	"glob.match": true, "re_match": true,
	"regex.match": true, "regex.is_valid": true, "regex.find_all_string_submatch_n": true,
}

func sendToHost(name string) bool { return faultyNatives[name] }
