package policycheck.packs.dockerfile

import data.policycheck.dockerfile
import data.policycheck.private

# The host reads this for every input, and one string costs it far less than a set of them.
idle_ids := concat(" ", idle)

# The ids of the rules that have nothing to check in this input, so that a report does not count them as passed.
idle contains id if {
	some id, commands in _commands_by_rule
	commands & _commands == set()
}

idle contains id if {
	some id, setting in _rules_that_a_setting_turns_on
	private.is_off(_settings[setting])
}

_rules_that_a_setting_turns_on := {
	"dockerfile.base-image-digest": "require_digests",
	"dockerfile.healthcheck": "hardening",
	"dockerfile.image-registry": "allowed_registries",
}

_commands := {command |
	some instruction in dockerfile.instructions
	some command in [instruction.command, lower(object.get(instruction.value, "SubCmd", ""))]
}

_commands_by_rule := {
	"dockerfile.add-url": {"add"},
	"dockerfile.apt-recommends": {"run"},
	"dockerfile.apt-update-alone": {"run"},
	"dockerfile.package-cache": {"run"},
	"dockerfile.pipe-to-shell": {"run"},
	"dockerfile.secret-argument": {"arg"},
	"dockerfile.secret-value": {"arg", "env"},
}
