package policycheck.packs.dockerfile

import data.policycheck.dockerfile

# METADATA
# title: apt-get update shares a RUN with the install
# description: >-
#   Docker caches a lone update, so later installs use stale package lists: they fail, or miss security
#   fixes.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#apt-get
# custom:
#   id: dockerfile.apt-update-alone
#   severity: low
#   since: "0.1"
#   remediation: Write `apt-get update && apt-get install ...` in one `RUN`.
warn contains dockerfile.finding(instruction, "RUN: expected apt-get update and its install in one RUN, found the update alone") if {
	some instruction in dockerfile.instructions
	last := instruction.commands[count(instruction.commands) - 1]
	_fills(_apt, last)
	not _is_mounted(instruction, _apt)
}

# METADATA
# title: apt-get installs only what is named
# description: >-
#   Recommended packages make the image larger, and give it more to patch. Only the stages that end up
#   in the image are checked.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#apt-get
# custom:
#   id: dockerfile.apt-recommends
#   severity: low
#   since: "0.1"
#   remediation: Add `--no-install-recommends`.
warn contains dockerfile.finding(instruction, "RUN: expected apt-get install to have --no-install-recommends, found it without") if {
	some instructions in _shipped
	some i, instruction in instructions
	some j, command in instruction.commands
	_invokes(command, _apt.programs, ["install"])
	not _only_simulates(command)
	not _declines_recommends(command.args)
	not _configures_apt(array.slice(instructions, 0, i), array.slice(instruction.commands, 0, j))
}

# METADATA
# title: Package caches stay out of the image
# description: >-
#   A cache that is not removed in the `RUN` that made it stays in that layer for good. Only the stages
#   that end up in the image are checked.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#apt-get
# custom:
#   id: dockerfile.package-cache
#   severity: low
#   since: "0.1"
#   remediation: Add what the message names, or use `RUN --mount=type=cache`.
warn contains dockerfile.finding(instruction, msg) if {
	some instructions in _shipped
	some instruction in instructions
	some i, command in instruction.commands
	some manager in _package_managers
	_fills(manager, command)
	not _keeps_no_cache(manager, instruction, command)
	not _is_mounted(instruction, manager)
	not _is_cleared(manager, array.slice(instruction.commands, i + 1, count(instruction.commands)))
	msg := sprintf("RUN: expected %s, found the %s cache left in the image", [manager.advice, manager.name])
}

_shipped := [_instructions_of(stages) | some stages in _images]

_invokes(command, programs, verbs) if {
	regex.match(programs, command.program)
	some verb in verbs
	verb in command.args
}

_invokes(command, programs, verbs) if {
	startswith(command.program, "python")
	some i, "-m" in command.args
	regex.match(programs, command.args[i + 1])
	some verb in verbs
	verb in command.args
}

_fills(manager, command) if _invokes(command, manager.programs, manager.fills)

_only_simulates(command) if {
	some arg in command.args
	regex.match(`^(-[qy]*s[qy]*|--simulate|--dry-run|--just-print|--no-act|--recon|--print-uris)$`, arg)
}

_declines_recommends(texts) if {
	some text in texts
	regex.match(`(?i)--no-install-recommends|install-recommends[\s="'\\]+(false|0|no|off)`, text)
}

# An option covers only its own command, but a setting that is written to a file covers all that follow.
_configures_apt(instructions, commands) if {
	some command in array.concat([earlier | some instruction in instructions; some earlier in instruction.commands], commands)
	not regex.match(_apt.programs, command.program)
	_writes_setting([concat(" ", command.args), command.input])
}

_configures_apt(instructions, _) if {
	some instruction in instructions
	instruction.command == "copy"
	_writes_setting([dockerfile.script(instruction)])
}

_writes_setting(texts) if _declines_recommends([text | some text in texts; contains(lower(text), "apt")])

_keeps_no_cache(manager, _, command) if strings.any_prefix_match(command.args, manager.option)

_keeps_no_cache(manager, instruction, command) if {
	some variables in [instruction.environment, command.variables]
	variables[manager.variable]
}

_is_mounted(instruction, manager) if {
	some mount in _mounts(instruction)
	mount.type in {"cache", "tmpfs"}
	some key in ["target", "dst", "destination"]
	_covers_cache(manager, instruction, mount[key])
}

_covers_cache(manager, _, path) if _names_cache(manager, path)

# The cache may have been moved to the mount, or the mount's target may be unknown.
_covers_cache(_, _, path) if startswith(path, "$")

_covers_cache(manager, instruction, path) if startswith(instruction.environment[manager.folder_variable], path)

_covers_cache(_, instruction, path) if {
	some command in instruction.commands
	some i, arg in command.args
	startswith(arg, "--cache-dir")
	contains(concat(" ", array.slice(command.args, i, i + 2)), path)
}

_names_cache(manager, path) if regex.match(manager.folder, path)

_is_cleared(manager, commands) if {
	some command in commands
	_invokes(command, manager.programs, manager.clears)
}

_is_cleared(manager, commands) if {
	some command in commands
	command.program in {"find", "rm"}
	some arg in command.args
	_names_cache(manager, arg)
}

# `folder` matches the cache's folder, and those around it.
_apt := {
	"name": "apt",
	"programs": `^apt(-get)?$`,
	"fills": ["update"],
	"clears": ["dist-clean", "distclean"],
	"folder": `^/var/lib(/apt(/lists.*)?|/\{.*\bapt\b.*)?[/*]*$`,
	"advice": "rm -rf /var/lib/apt/lists/*",
}

_package_managers := [
	_apt,
	{
		"name": "apk",
		"programs": `^apk$`,
		"fills": ["add"],
		"option": "--no-cache",
		"folder": `^/(var|etc/apk)/cache(/apk.*|/\{.*\bapk\b.*)?[/*]*$`,
		"advice": "apk add --no-cache",
	},
	{
		"name": "dnf or yum",
		"programs": `^(yum|t?dnf5?|microdnf)$`,
		"fills": ["install", "groupinstall"],
		"clears": ["clean"],
		"folder": `^/var/cache(/(\{.*)?(yum|t?dnf|libdnf5).*)?[/*]*$`,
		"advice": "clean all",
	},
	{
		"name": "pip",
		"programs": `^pip[\d.]*$`,
		"fills": ["install"],
		"clears": ["purge"],
		"option": "--no-cache",
		"variable": "PIP_NO_CACHE_DIR",
		"folder_variable": "PIP_CACHE_DIR",
		"folder": `\.cache(/pip.*)?[/*]*$|^/root[/*]*$`,
		"advice": "pip install --no-cache-dir",
	},
]
