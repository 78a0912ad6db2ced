package policycheck.packs.dockerfile

import data.policycheck.dockerfile
import data.policycheck.private

# METADATA
# title: ENV and ARG hold no secrets
# description: >-
#   The value is in the repository, and anyone who pulls the image can read it from the image's
#   configuration or history. The message never shows it.
# related_resources:
# - https://docs.docker.com/build/building/secrets/
# custom:
#   id: dockerfile.secret-value
#   severity: critical
#   since: "0.1"
#   remediation: >-
#     Change the secret. Pass it to the build with `RUN --mount=type=secret`, or to the container when it
#     starts.
deny contains dockerfile.finding(instruction, msg) if {
	some instruction in dockerfile.instructions
	some variable in dockerfile.variables(instruction)
	private.holds_secret(variable.name, variable.value)
	msg := sprintf("%s %s: expected no secret in the image, found one written here", [upper(instruction.command), variable.name])
}

# METADATA
# title: Secrets are not passed as build arguments
# description: >-
#   The value of a build argument stays in the image's history, its provenance and the build cache.
# related_resources:
# - https://docs.docker.com/build/building/secrets/
# custom:
#   id: dockerfile.secret-argument
#   severity: medium
#   since: "0.1"
#   remediation: Use `RUN --mount=type=secret` and `docker build --secret`.
warn contains dockerfile.finding(instruction, msg) if {
	some instruction in dockerfile.instructions
	instruction.command == "arg"
	some variable in dockerfile.variables(instruction)
	variable.value in {null, ""}
	private.is_secret_name(variable.name)
	msg := sprintf("ARG %s: expected a secret mount, found a build argument", [variable.name])
}
