package policycheck.packs.dockerfile

import data.policycheck.dockerfile
import data.policycheck.private

# For each Dockerfile, the stages that make up the image it ships: the last one and those it is built on, in order.
_images := [[dockerfile.stages[i] | some i in sort(graph.reachable(_parents, {position}))] |
	some position, stage in dockerfile.stages
	stage.final
]

_parents[position] := [parent | stage.parent != null; parent := (position - stage.index) + stage.parent] if {
	some position, stage in dockerfile.stages
}

_instructions_of(stages) := [instruction | some stage in stages; some instruction in stage.instructions]

_variables_of(instructions) := private.resolve([variable |
	some instruction in instructions
	some variable in dockerfile.variables(instruction)
])

# The commands of a RUN or an ONBUILD RUN, without the line continuations and comments that a heredoc keeps.
_shell(instruction) := regex.replace(dockerfile.script(instruction), `\\\r?\n|(?m:^[ \t]*#.*$)`, " ") if {
	"run" in [instruction.command, lower(object.get(instruction.value, "SubCmd", ""))]
}
