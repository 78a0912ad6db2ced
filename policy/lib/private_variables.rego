package policycheck.private

# The values of Dockerfile variables. Rego has no recursion, so one that names another is followed four deep.
resolve(variables) := _resolve(defaults, _resolve(defaults, _resolve(defaults, _resolve(defaults, {})))) if {
	defaults := object.union_n([{variable.name: variable.value} | some variable in variables; variable.value != null])
}

_resolve(defaults, known) := {name: expand(source, known) | some name, source in defaults}

# Matches a reference to a variable, or else a run of plain text.
_token := `\$(\w+)|\$\{(\w+)(?:(:?[-+])((?:[^{}]|\{\w+\})*))?\}|[^$]+|\$`

# Fills in variables as Docker does. One with no known value stays as it is written.
expand(source, known) := concat("", [_substitute(match, known) |
	some match in regex.find_all_string_submatch_n(_token, unquote(source), -1)
]) if {
	contains(source, "$")
} else := unquote(source)

_substitute([whole, bare, braced, operator, word], known) := word if {
	operator == ":-"
	object.get(known, braced, "") == ""
} else := word if {
	operator == "-"
	not known[braced]
} else := "" if {
	operator == ":+"
	object.get(known, braced, "") == ""
} else := "" if {
	operator == "+"
	not known[braced]
} else := strings.replace_n({concat("", ["${", braced, "}"]): known[braced], concat("", ["$", braced]): known[braced]}, word) if {
	endswith(operator, "+")
} else := object.get(known, concat("", [bare, braced]), whole)

unquote(source) := replace(replace(source, `"`, ""), "'", "")
