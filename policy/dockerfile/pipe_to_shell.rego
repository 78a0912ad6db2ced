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

	# Text that is only printed does not run.
	script := regex.replace(_shell(instruction), `\b(?:echo|printf)\s+(?:-\w+\s+)*(?:"[^"$]*"|'[^']*')`, "echo")
	regex.match(`(?i)curl|wget|iex|invoke-expression`, script)
	some pattern in _download_and_run
	some match in regex.find_all_string_submatch_n(pattern, script, -1)
	msg := sprintf("RUN: expected a download to be verified before it runs, found %s passed straight to %s", _in_order(match))
}

_in_order([_, first, second]) := [first, second] if {
	regex.match(`(?i)^(curl|wget|iwr|irm|invoke-[wr]|download)`, first)
} else := [second, first]

# The rest of a pipeline: quoted text, redirections, pipes, and anything else that does not end a command.
_pipeline := `(?:"[^"]*"|'[^']*'|>&|\|[^|]|[^|;&\n])*?`

_pipe := `\|&?\s*(?:(?:sudo|env|-\w+|-u\s+\w+|\w+=(?:"[^"]*"|\S*))\s+)*(?:/[\w/]*/)?`

_download_and_run := [
	concat("", [`\b(curl|wget)\s`, _pipeline, _pipe, `((?:ba|da|a|k|z)?sh)(?:$|[\s;&|)"'])`]),
	# Given a script or a module, these read the download as data.
	concat("", [`\b(curl|wget)\s`, _pipeline, _pipe, `(python[\d.]*|perl|ruby|node|php)[ \t]*(?:$|[\n;&|)"']|--?(?:\s|$))`]),
	`(?:^|[\s;&|(/])((?:ba|da|a|k|z)?sh|eval|source|\.)\s+(?:-\w+\s+|<\s+)*["']?[$<]\(\s*(curl|wget)\s`,
	`(?i)\b(iwr|irm|invoke-webrequest|invoke-restmethod|downloadstring)\b[^;\n]*\|\s*(iex|invoke-expression)\b`,
	`(?i)\b(iex|invoke-expression)\b[^;\n]*\b(iwr|irm|invoke-webrequest|invoke-restmethod|downloadstring)\b`,
]
