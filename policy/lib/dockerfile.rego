# Reads Dockerfiles.
package policycheck.dockerfile

import data.policycheck.private

# Every stage, in order, with its instructions. `base` has the ARGs before the first FROM filled in.
stages := [stage |
	some document in private.documents
	is_array(document.value)
	is_string(document.value[0].Cmd)
	some stage in _stages(_instructions(document))
]

# Every instruction but comments. `command` is in lower case.
instructions := [instruction |
	some document in private.documents
	is_array(document.value)
	some instruction in _instructions(document)
]

_instructions(document) := [instruction |
	some i, value in document.value
	value.Cmd != "comment"
	instruction := {
		"command": lower(value.Cmd),
		"args": private.get(value, "Value", []),
		"flags": private.get(value, "Flags", []),
		"value": value,
		"path": array.concat(document.path, [i]),
	}
]

_stages(all) := [stage |
	starts := [i | some i, instruction in all; instruction.command == "from"]
	ends := array.concat(array.slice(starts, 1, count(starts)), [count(all)])
	names := [_name(all[start]) | some start in starts]
	arguments := private.resolve([variable |
		some instruction in array.slice(all, 0, starts[0])
		some variable in variables(instruction)
	])
	some n, start in starts
	base := private.expand(all[start].args[0], arguments)
	stage := {
		"index": n,
		"name": names[n],
		"base": base,
		"parent": private.last([i | some i, name in array.slice(names, 0, n); name != ""; name == lower(base)]),
		"final": n == (count(starts) - 1),
		"instructions": array.slice(all, start, ends[n]),
		"path": all[start].path,
	}
]

_name(from) := lower(from.args[2]) if {
	lower(from.args[1]) == "as"
} else := ""

# The names and values that an ENV or ARG sets. An ARG with no default has the value null.
variables(instruction) := [{"name": name, "value": private.unquote(instruction.args[i + 1])} |
	some i, name in instruction.args
	i % 3 == 0
] if {
	instruction.command == "env"
} else := [_argument(text) | some text in instruction.args] if {
	instruction.command == "arg"
} else := []

_argument(text) := {"name": substring(text, 0, at), "value": private.unquote(substring(text, at + 1, -1))} if {
	at := indexof(text, "=")
	at >= 0
} else := {"name": text, "value": null}

# An instruction's arguments as one text, followed by the bodies of its heredocs.
script(instruction) := concat("\n", array.concat(
	[concat(" ", instruction.args)],
	[heredoc.Content | some heredoc in instruction.value.Heredocs],
))

# An image reference's registry, repository, tag and digest; a missing tag or digest is "".
image(reference) := private.image(reference)

# A member for `deny` or `warn` that points at an instruction or a stage.
finding(subject, message) := {"msg": message, "path": subject.path}
