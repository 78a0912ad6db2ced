package policycheck.packs.dockerfile

import data.policycheck.dockerfile
import data.policycheck.private

# The ids of the rules that have nothing to check in this input, so that a report does not count them as passed.
idle contains id if {
	some id, commands in _commands_by_rule
	commands & {instruction.command | some instruction in dockerfile.instructions} == set()
}

idle contains "dockerfile.base-image-digest" if private.is_off(_settings.require_digests)

_commands_by_rule := {
	"dockerfile.add-url": {"add"},
	"dockerfile.apt-recommends": {"run"},
	"dockerfile.apt-update-alone": {"run"},
	"dockerfile.package-cache": {"run"},
	"dockerfile.pipe-to-shell": {"run"},
	"dockerfile.secret-argument": {"arg"},
	"dockerfile.secret-value": {"arg", "env"},
}
