package policycheck.private

# Remote login, file sharing, container control and data stores.
sensitive_ports := [
	21, 22, 23, 135, 139, 445, 1433, 1521, 2049, 2375, 2376, 2379, 2380, 3306, 3389,
	5432, 5900, 5984, 5985, 5986, 6379, 9042, 9200, 9300, 10250, 11211, 27017,
]

# Two /1 networks are a known way to write "everyone" without a /0.
is_world(source) if strings.any_suffix_match(source, ["/0", "/1"])

is_world(source) if lower(source) in {"*", "any", "internet"}

all_ports := [0, 65535]

# Reads "*", "22" or "20-30" as a first and a last port.
port_range(value) := all_ports if {
	value == "*"
} else := [to_number(trim_space(ends[0])), to_number(trim_space(ends[count(ends) - 1]))] if {
	ends := split(text(value), "-")
}

# Names the `ports` that `ranges` let in over `protocol`. Undefined if there are none.
exposed(protocol, ranges, ports) := "all ports" if {
	count(ports) > 0
	lower(text(protocol)) in {"tcp", "6", "udp", "17", "-1", "all", "*"}
	some [first, final] in ranges
	first <= 1
	final >= 65535
} else := concat(" ", [noun, concat(", ", [text(port) | some port in found])]) if {
	found := sort({port |
		some [first, final] in ranges
		_reaches_services(lower(text(protocol)), first, final)
		some port in ports
		first <= port
		port <= final
	})
	count(found) > 0
	noun := {true: "port", false: "ports"}[count(found) == 1]
}

_reaches_services(protocol, _, _) if protocol in {"tcp", "6", "-1", "all", "*"}

# A range of UDP ports is for media or games, and the services within it listen on TCP.
_reaches_services(protocol, port, port) if protocol in {"udp", "17"}
