# Reads Dockerfiles.
package policycheck.dockerfile

import data.policycheck.private

# Every stage, in order, with its instructions. `base` has the ARGs before the first FROM filled in.
stages := [stage | some file in _files; some stage in _stages(file)]

# Every instruction but comments. `command` is in lower case.
instructions := [instruction | some file in _files; some [instruction, _] in file]

# For each Dockerfile, its instructions, each beside the stages that it builds on if it is a FROM.
_files := [_instructions(document) |
	some document in private.documents
	is_array(document.value)
	is_string(document.value[0].Cmd)
]

_instructions(document) := [[instruction, built.parents] |
	written := [_written(value) | some value in document.value]
	some i, built in parse_config("policycheck-dockerfile-build", json.marshal(written))
	not written[i].command in {"", "comment"}
	value := document.value[i]
	instruction := {
		"command": written[i].command,
		"args": private.get(value, "Value", []),
		"flags": private.get(value, "Flags", []),
		"expanded_args": built.args,
		"expanded_flags": built.flags,
		"environment": built.environment,
		"commands": built.commands,
		"parsed": built.parsed,
		"value": value,
		"path": array.concat(document.path, [i]),
	}
]

# Variables and shell need recursion, which Rego lacks, so the host is given the instructions in this form.
_written(value) := {
	"command": lower(private.text(private.get(value, "Cmd", ""))),
	"trigger": lower(private.text(private.get(value, "SubCmd", ""))),
	"args": [private.text(word) | some word in value.Value],
	"flags": [private.text(word) | some word in value.Flags],
	"json": private.get(value, "JSON", false) == true,
	"heredocs": [{"name": private.text(heredoc.Name), "content": private.text(heredoc.Content)} | some heredoc in value.Heredocs],
}

_stages(file) := [stage |
	all := [instruction | some [instruction, _] in file]
	starts := [i | some i, instruction in all; instruction.command == "from"]
	ends := array.concat(array.slice(starts, 1, count(starts)), [count(all)])
	some n, start in starts
	base := all[start].expanded_args[0]
	parents := file[start][1]
	stage := {
		"index": n,
		"name": _name(all[start]),
		"base": base,
		"parent": private.last([parent | not contains(base, "$"); some parent in parents]),
		"parents": parents,
		"final": n == (count(starts) - 1),
		"instructions": array.slice(all, start, ends[n]),
		"path": all[start].path,
	}
]

_name(from) := lower(from.args[2]) if {
	lower(from.args[1]) == "as"
} else := ""

# The names and values that an ENV or ARG sets. An ARG with no default has the value null.
variables(instruction) := [{"name": name, "value": _unquote(instruction.args[i + 1])} |
	some i, name in instruction.args
	i % 3 == 0
] if {
	instruction.command == "env"
} else := [_argument(text) | some text in instruction.args] if {
	instruction.command == "arg"
} else := []

_argument(text) := {"name": substring(text, 0, at), "value": _unquote(substring(text, at + 1, -1))} if {
	at := indexof(text, "=")
	at >= 0
} else := {"name": text, "value": null}

_unquote(text) := replace(replace(text, `"`, ""), "'", "")

# An instruction's arguments as one text, followed by the bodies of its heredocs.
script(instruction) := concat("\n", array.concat(
	[concat(" ", instruction.args)],
	[heredoc.Content | some heredoc in instruction.value.Heredocs],
))

# An image reference's registry, repository, tag and digest; a missing tag or digest is "".
image(reference) := private.image(reference)

# A member for `deny` or `warn` that points at an instruction or a stage.
finding(subject, message) := {"msg": message, "path": subject.path}
