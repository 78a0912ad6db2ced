package policycheck.packs.dockerfile

import data.policycheck.dockerfile
import data.policycheck.private

# METADATA
# title: The image does not end as root
# description: Root in a container is root on the host if the container is ever escaped.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#user
# custom:
#   id: dockerfile.root-user
#   severity: high
#   since: "0.1"
#   remediation: End the final stage with a `USER` that is not root.
deny contains dockerfile.finding(instruction, msg) if {
	some final in _finals
	some position in _deciding_stages(final)
	instruction := _last_user(position)
	user := instruction.expanded_args[0]
	split(user, ":")[0] in {"root", "0", "ContainerAdministrator"}
	msg := sprintf("USER %s: expected the final stage to end as another user, found %s", [instruction.args[0], user])
}

# METADATA
# title: The image sets a user
# description: >-
#   With no `USER`, the image runs as its base image's user, which is nearly always root. It is a
#   warning because the base image, or an entrypoint, may choose another.
# related_resources:
# - https://docs.docker.com/build/building/best-practices/#user
# custom:
#   id: dockerfile.missing-user
#   severity: medium
#   since: "0.1"
#   remediation: Add a `USER` to the final stage, or list the base image in `non_root_images`.
warn contains dockerfile.finding(dockerfile.stages[final], msg) if {
	some i, final in _finals
	some position in _deciding_stages(final)
	_last_user(position) == null
	stage := dockerfile.stages[position]
	stage.parents == []
	not _is_non_root(stage.base)
	not _holds_only_files(stage.base, _images[i])
	msg := sprintf("FROM %s: expected a USER in the final stage, found none", [dockerfile.stages[final].base])
}

# The stages that can decide the user: the final one, and the parents of each that sets none.
_deciding_stages(final) := graph.reachable(_user_sources, {final})

_user_sources[position] := [parent | _last_user(position) == null; some parent in parents] if {
	some position, parents in _parents
}

_last_user(position) := private.last([instruction |
	some instruction in dockerfile.stages[position].instructions
	instruction.command == "user"
])

_is_non_root(base) if {
	some part in _settings.non_root_images
	contains(base, part)
}

# A scratch image with no command only exports what was built.
_holds_only_files("scratch", stages) if {
	every instruction in _instructions_of(stages) {
		not instruction.command in {"cmd", "entrypoint"}
	}
}
