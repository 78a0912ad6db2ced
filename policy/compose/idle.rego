package policycheck.packs.compose

# The host reads this for every input, and one string costs it far less than a set of them.
idle_ids := concat(" ", idle)

# The ids of the rules that have nothing to check in this input, so that a report does not count them as passed.
idle contains id if {
	_services == []
	some id in ["compose.capabilities", "compose.host-namespaces", "compose.privileged"]
}

idle contains id if {
	some id, keys in _keys_by_rule
	keys & {key | some service in _services; some key, _ in service.value} == set()
}

_keys_by_rule := {
	"compose.docker-socket": {"use_api_socket", "volumes"},
	"compose.image-tag": {"image"},
	"compose.literal-secret": {"build", "environment"},
}
