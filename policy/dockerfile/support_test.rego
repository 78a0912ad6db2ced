package policycheck.packs.dockerfile_test

import data.policycheck.packs.dockerfile

# Splits simple lines as the parser does. ENV is written `ENV name=value`.
_file(lines) := [_instruction(line) | some line in lines]

_instruction(line) := line if {
	is_object(line)
} else := {"Cmd": command, "Flags": flags, "Value": _arguments(command, rest)} if {
	words := split(line, " ")
	command := lower(words[0])
	flags := [word | some i, word in words; i == 1; startswith(word, "--")]
	rest := array.slice(words, count(flags) + 1, count(words))
}

_arguments(command, words) := [concat(" ", words)] if {
	command == "run"
} else := [part | some word in words; some part in array.concat(split(word, "="), ["="])] if {
	command == "env"
} else := words

# Each finding as "deny: message" or "warn: message".
_report(document) := {concat(": ", [level, finding.msg]) |
	levels := {"deny": dockerfile.deny, "warn": dockerfile.warn} with input as document
	some level, findings in levels
	some finding in findings
}

_report_with(settings, lines) := found if {
	found := _report(_file(lines)) with data.policycheck.settings as {"dockerfile": settings}
}

# The report on some lines within a Dockerfile that is otherwise sound.
_within(lines) := _report(_file(array.concat(["FROM debian:12", "USER app"], lines)))

test_other_input_is_ignored if {
	every document in [null, [], [1, "a"], {"Cmd": "from"}, {"kind": "Pod", "apiVersion": "v1"}] {
		_report(document) == set()
	}
}

test_combined_files_keep_their_own_stages if {
	files := [
		{"path": "a", "contents": _file(["FROM debian:12 AS base", "USER root", "FROM base"])},
		{"path": "b", "contents": _file(["FROM base", "USER app"])},
	]
	found := dockerfile.deny with input as files
	{finding.path | some finding in found} == {[0, "contents", 1], [1, "contents", 0]}
}
