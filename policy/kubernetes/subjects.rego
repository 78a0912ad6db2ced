package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# The security context of each pod and each container, with its path from that subject.
_contexts := array.concat(
	[[pod, ["spec", "securityContext"], pod.value.spec.securityContext] | some pod in kubernetes.pods],
	[[container, ["securityContext"], container.value.securityContext] | some container in kubernetes.containers],
)

# A container with no image is part of a patch, and what it leaves out may be in the manifest that it patches.
_whole_containers := [container | some container in kubernetes.containers; container.value.image]

# Text that a later step replaces, such as ${IMAGE} or {{ memory }}.
_is_placeholder(value) if {
	some mark in ["$", "{", "<", "%", "://"]
	contains(value, mark)
}
