package main

// OPA's Wasm versions of these built-ins differ from its Go ones, trap or hang, so the host answers them.
var faultyNatives = map[string]bool{
	// These compute in decimal where Go uses binary, and are wrong beyond 32 or 64 bits.
	"plus": true, "minus": true, "mul": true, "div": true, "rem": true,
	"sum": true, "product": true, "abs": true, "round": true, "ceil": true, "floor": true,
	"to_number": true, "format_int": true, "numbers.range": true,
	"bits.and": true, "bits.or": true, "bits.xor": true, "bits.negate": true, "bits.lsh": true, "bits.rsh": true,

	// These are wrong on empty or odd arguments, or on bytes that are not UTF-8.
	"indexof": true, "substring": true, "trim": true, "trim_left": true, "trim_right": true, "trim_space": true,
	"replace": true, "strings.replace_n": true,
	"base64.decode": true, "base64.is_valid": true, "base64url.decode": true,
	"json.filter": true, "json.remove": true, "object.union_n": true, "array.slice": true,

	// These write members in hash order.
	"json.marshal": true, "internal.template_string": true,

	// These accept other text than Go does.
	"json.unmarshal": true, "json.is_valid": true, "glob.match": true,
	"net.cidr_contains": true, "net.cidr_overlap": true, "net.cidr_intersects": true,

	// These compile each pattern again for every input.
	"re_match": true, "regex.match": true, "regex.is_valid": true, "regex.find_all_string_submatch_n": true,
}

func sendToHost(name string) bool { return faultyNatives[name] }
