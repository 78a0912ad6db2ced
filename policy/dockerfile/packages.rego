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
	regex.match(`^\s*(sudo\s+)?apt(-get)?\s+(-\S+\s+)*update(\s+-\S+)*\s*$`, _shell(instruction))
	not _mounts_cache(instruction)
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
warn contains dockerfile.finding(run.instruction, "RUN: expected apt-get install to have --no-install-recommends, found it without") if {
	some runs in _shipped_runs
	not _configures_apt(runs)
	some run in runs
	some command in regex.find_n(_invocation(`apt(?:-get)?`, "install"), run.script, -1)
	not contains(command, "--no-install-recommends")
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
warn contains dockerfile.finding(run.instruction, msg) if {
	some runs in _shipped_runs
	some run in runs
	not _mounts_cache(run.instruction)
	some manager in _package_managers
	regex.match(manager.fills, run.script)
	not regex.match(manager.clears, run.script)
	not manager.variable in run.variables
	msg := sprintf("RUN: expected %s, found the %s cache left in the image", [manager.advice, manager.name])
}

_shipped_runs := [runs |
	some stages in _images
	instructions := _instructions_of(stages)
	names := {variable.name | some instruction in instructions; some variable in dockerfile.variables(instruction)}
	runs := [{"instruction": instruction, "script": _shell(instruction), "variables": names} |
		some instruction in instructions
	]
]

_configures_apt(runs) if {
	some run in runs
	contains(lower(run.script), "apt::install-recommends")
}

_mounts_cache(instruction) if {
	some flag in instruction.flags
	regex.match(`^--mount=.*type=(cache|tmpfs)`, flag)
}

# One command of a package manager, with options allowed before the verb.
_invocation(program, verb) := concat("", [`\b`, program, `\s+(?:[^\s;&|]+[ \t]+)*?`, verb, `\b[^;&|\n]*`])

_package_managers := [
	{
		"name": "apt",
		"fills": concat("", [_invocation(`apt(?:-get)?`, "update"), `(?s:.*)\b(install|upgrade)\b`]),
		"clears": `\brm\s[^;&|\n]*/var/lib/(apt|\{)|\bdist-?clean\b`,
		"advice": "rm -rf /var/lib/apt/lists/*",
		"variable": null,
	},
	{
		"name": "apk",
		"fills": _invocation("apk", "add"),
		"clears": `--no-cache\b|/var/cache/(apk|\*)`,
		"advice": "apk add --no-cache",
		"variable": null,
	},
	{
		"name": "dnf or yum",
		"fills": _invocation(`(?:yum|t?dnf|microdnf)`, "install"),
		"clears": `\bclean\s+(-\S+\s+)*all\b|/var/cache/(yum|dnf|\*)`,
		"advice": "clean all",
		"variable": null,
	},
	{
		"name": "pip",
		"fills": `(?:^|[^v]\s|[/;&])pip[\d.]*\s+(?:-\S+\s+)*install\b`,
		"clears": `--no-cache|PIP_NO_CACHE_DIR|\bcache\s+purge\b|\brm\s[^;&|\n]*\.cache`,
		"advice": "pip install --no-cache-dir",
		"variable": "PIP_NO_CACHE_DIR",
	},
]
