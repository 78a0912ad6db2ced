package policycheck.packs.dockerfile

import data.policycheck.dockerfile

# METADATA
# title: ADD verifies what it downloads
# description: Without a checksum, whatever the server sends on the day of the build goes into the image.
# related_resources:
# - https://docs.docker.com/reference/dockerfile/#add---checksum
# custom:
#   id: dockerfile.add-url
#   severity: medium
#   since: "0.1"
#   remediation: Add `--checksum=sha256:...`, or for a Git repository end the URL with `#` and a tag or a commit.
deny contains dockerfile.finding(instruction, msg) if {
	some instruction in dockerfile.instructions
	instruction.command == "add"
	not strings.any_prefix_match(instruction.flags, "--checksum=")
	some i, source in array.slice(instruction.expanded_args, 0, count(instruction.args) - 1)
	_is_remote(source)
	not _names_revision(source)

	# The source is shown as it is written, unless only a variable makes it a URL.
	shown := [text | some text in [instruction.args[i], source]; _is_remote(text)][0]

	# Credentials and query strings stay out of the message.
	msg := sprintf("ADD %s: expected a --checksum, found none", [regex.replace(shown, `(//)[^/]*@|\?.*`, "$1")])
}

_is_remote(source) if regex.match(`^["']?(https?://|git://|git@)`, source)

_names_revision(source) if {
	regex.match(`(\.git|^["']?git[@:].*)(#[^:]|\?(.*&)?(checksum|commit|tag|ref)=)`, source)
	not regex.match(`[#=](main|master|HEAD)($|[:&"'])`, source)
}
