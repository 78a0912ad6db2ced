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

_substitute([whole, bare, braced, operator, word], known) := object.get(known, concat("", [bare, braced]), whole) if {
	operator == ""
} else := _expand_word(word, known) if {
	# "-" takes the word when the variable has no value, and "+" when it has one.
	endswith(operator, "+") == _has_value(operator, object.get(known, braced, null))
} else := "" if {
	endswith(operator, "+")
} else := known[braced]

# After a colon, an empty value counts as none.
_has_value(operator, value) := false if {
	value == ""
	startswith(operator, ":")
} else := value != null

_expand_word(word, known) := concat("", [object.get(known, concat("", [match[1], match[2]]), match[0]) |
	some match in regex.find_all_string_submatch_n(_token, word, -1)
])

unquote(source) := replace(replace(source, `"`, ""), "'", "")
