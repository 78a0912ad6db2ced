# What the libraries and packs share. Not public: it may change in any release.
package policycheck.private

# The documents in `input`, each with its path there: one, or many under --combine.
documents := [{"value": file.contents, "path": [i, "contents"]} | some i, file in input] if {
	combined
} else := [{"value": input, "path": []}]

default combined := false

combined if {
	is_array(input)
	is_string(input[0].path)
	"contents" in object.keys(input[0])
}

finding(label, path, message) := {"msg": concat(": ", [label, message]), "path": path}

# The value at `path`, or `fallback` if it is absent or null.
get(value, path, fallback) := found if {
	found := object.get(value, path, null)
	found != null
} else := fallback

# Many formats take either one value or a list of them.
list(value) := value if {
	is_array(value)
} else := [] if {
	value == null
} else := [value]

# A value as a message shows it.
show(value) := "none" if {
	value == null
} else := json.marshal(value)

text(value) := value if {
	is_string(value)
} else := json.marshal(value)

image(reference) := {"registry": registry, "repository": repository, "tag": tag, "digest": digest} if {
	[name, digest] := _cut(reference, "@")
	[registry, rest] := _registry(name)
	[written, tag] := _cut(rest, ":")
	repository := _repository(registry, written)
}

_repository(registry, name) := concat("/", ["library", name]) if {
	registry == "docker.io"
	not contains(name, "/")
} else := name

# The first segment is a host only if it could not be a Docker Hub account.
_registry(name) := [object.get({"index.docker.io": "docker.io"}, host, host), rest] if {
	[host, rest] := _cut(name, "/")
	rest != ""
	_is_host(host)
} else := ["docker.io", name]

_is_host("localhost")

_is_host(segment) if contains(segment, ".")

_is_host(segment) if contains(segment, ":")

_cut(value, separator) := [substring(value, 0, at), substring(value, at + 1, -1)] if {
	at := indexof(value, separator)
	at >= 0
} else := [value, ""]

quantity(value) := value if {
	is_number(value)
} else := units.parse(value) if {
	is_quantity(value)
}

is_quantity(value) if regex.match(`^[+-]?(\d+\.?\d*|\.\d+)([KMGTPE]i|[mkMGTPE]|[eE][+-]?\d+)?$`, value)

last(values) := values[count(values) - 1] if {
	count(values) > 0
} else := null
