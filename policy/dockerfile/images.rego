package policycheck.packs.dockerfile

import data.policycheck.dockerfile

# Positions in `dockerfile.stages`, which holds the stages of all the files under --combine.
_parents[position] := [((position - stage.index) + parent) | some parent in stage.parents] if {
	some position, stage in dockerfile.stages
}

_finals := [position | some position, stage in dockerfile.stages; stage.final]

# For each Dockerfile, the stages that may make up the image it ships: the last one and those it is built on, in order.
_images := [[dockerfile.stages[i] | some i in sort(graph.reachable(_parents, {position}))] | some position in _finals]

_instructions_of(stages) := [instruction | some stage in stages; some instruction in stage.instructions]

# The options of each `--mount`, such as {"type": "cache", "target": "/var/cache"}.
_mounts(instruction) := [options |
	some flag in instruction.expanded_flags
	startswith(flag, "--mount=")
	options := object.union_n([{lower(name): value} |
		some option in split(trim_prefix(flag, "--mount="), ",")
		[name, value] := split(option, "=")
	])
]

# Every image that a build pulls. `label` is how a message names the place, and `subject` is where the finding goes.
_pulled := array.concat(
	[{"subject": stage, "label": concat(" ", ["FROM", stage.base]), "reference": stage.base} |
		some stage in dockerfile.stages
		stage.parents == []
		stage.base != "scratch"
	],
	[{"subject": instruction, "label": label, "reference": reference, "may_be_context": is_bare} |
		some position, stage in dockerfile.stages
		some instruction in stage.instructions
		some [label, reference] in _sources(instruction)
		not _is_stage(position - stage.index, lower(reference))
		is_bare := regex.match(`^[^/:@]*$`, reference)
	],
)

_sources(instruction) := array.concat(
	[[concat(" ", ["COPY", flag]), trim_prefix(flag, "--from=")] | some flag in instruction.flags; startswith(flag, "--from=")],
	[[concat("", ["RUN --mount from=", mount.from]), mount.from] | some mount in _mounts(instruction)],
)

_is_stage(_, name) if regex.match(`^(\d+|scratch)$`, name)

_is_stage(first, name) if {
	some position, stage in dockerfile.stages
	position - stage.index == first
	stage.name == name
}
