package policycheck.packs.dockerfile

import data.policycheck.dockerfile

# METADATA
# title: Downloads are not piped to a shell
# description: >-
#   Whatever the server sends, or half of it if the connection drops, runs inside your build unseen.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#add-or-copy
# custom:
#   id: dockerfile.pipe-to-shell
#   severity: high
#   since: "0.1"
#   remediation: Download to a file, verify its checksum or signature, and then run it.
deny contains dockerfile.finding(instruction, msg) if {
	some instruction in dockerfile.instructions
	some [downloader, runner] in (_run_downloads(instruction) | _matched_downloads(instruction))
	msg := sprintf("RUN: expected a download to be verified before it runs, found %s passed straight to %s", [downloader, runner])
}

_run_downloads(instruction) := {[downloader, command.program] |
	some command in instruction.commands
	some downloader in _code_sources(command)
	downloader in {"curl", "wget"}
}

# The programs whose output a command runs as code: through its input, or as the argument that holds its script.
_code_sources(command) := {program | _runs_input(command); some program in command.piped_from} | {program |
	_is_interpreter(command.program)
	some substitution in command.substitutions
	_holds_script(command, substitution.arg)
	some program in substitution.programs
}

_shells := {"ash", "bash", "dash", "ksh", "sh", "zsh"}

_is_interpreter(program) if program in (_shells | {".", "eval", "source"})

_is_interpreter(program) if regex.match(`^(python[\d.]*|perl|ruby|node|php)$`, program)

_holds_script(command, _) if command.program == "eval"

_holds_script(command, position) if position == _operands(command)[0]

# The positions of the arguments that are neither options nor the value of a shell's `-o`.
_operands(command) := [i |
	some i, arg in command.args
	not regex.match(`^[-+]`, arg)
	not _follows_shell_option(command, i)
]

_follows_shell_option(command, i) if {
	command.program in _shells
	regex.match(`^[-+][a-z]*o$`, command.args[i - 1])
}

# Given a script, a module or a command, an interpreter reads its input as data.
_runs_input(command) if {
	_is_interpreter(command.program)
	not command.program == "eval"
	first := array.concat(_operands(command), [count(command.args)])[0]
	_reads_code(command, array.slice(command.args, 0, first), array.slice(command.args, first, first + 1))
}

_reads_code(_, options, []) if not strings.any_prefix_match(options, ["-m", "--version"])

_reads_code(_, _, ["/dev/stdin"])

_reads_code(command, options, _) if {
	some option in options
	regex.match({true: `^-$|^-[a-z]*s[a-z]*$`, false: `^--?$`}[command.program in _shells], option)
}

# PowerShell is not parsed, and neither is shell with a mistake in it, so these go by pattern.
_matched_downloads(instruction) := {_in_order(match) |
	"run" in [instruction.command, lower(object.get(instruction.value, "SubCmd", ""))]
	script := regex.replace(dockerfile.script(instruction), `\\\r?\n|(?m:^[ \t]*#.*$)`, " ")
	patterns := array.concat(
		[pattern | regex.match(`(?i)iex|invoke-expression`, script); some pattern in _powershell],
		[_piped_download | not instruction.parsed],
	)
	some pattern in patterns
	some match in regex.find_all_string_submatch_n(pattern, script, -1)
}

_in_order([_, first, second]) := [first, second] if {
	regex.match(`(?i)^(curl|wget|iwr|irm|invoke-[wr]|download)`, first)
} else := [second, first]

_piped_download := `\b(curl|wget)\s[^;\n]*\|\s*(?:sudo\s+(?:-\w+\s+)*)?(?:/[\w/]*/)?((?:ba|da|a|k|z)?sh)\b`

_powershell := [
	`(?i)\b(iwr|irm|invoke-webrequest|invoke-restmethod|downloadstring)\b[^;\n]*\|\s*(iex|invoke-expression)\b`,
	`(?i)\b(iex|invoke-expression)\b[^;\n]*\b(iwr|irm|invoke-webrequest|invoke-restmethod|downloadstring)\b`,
]
