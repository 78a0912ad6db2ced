package policycheck.packs.compose

# METADATA
# title: Services do not share the host's namespaces
# description: >-
#   In the host's network, process or IPC namespace, a container can watch and disturb everything else
#   on the host.
# related_resources:
# - https://docs.docker.com/reference/compose-file/services/#network_mode
# custom:
#   id: compose.host-namespaces
#   severity: high
#   since: "0.2"
#   remediation: Remove the setting, and publish only the ports that are needed.
deny contains _finding(service, [key], sprintf(`expected %s not to be "host", found "host"`, [key])) if {
	some service in _services
	some key in ["cgroup", "ipc", "network_mode", "pid", "userns_mode", "uts"]
	_with_defaults(service.value[key]) == "host"
}

# METADATA
# title: Services do not mount the Docker socket
# description: >-
#   Whoever can write to the socket can start a privileged container, and so is root on the host.
#   Mounting it read-only does not prevent that.
# related_resources:
# - https://docs.docker.com/engine/security/protect-access/
# custom:
#   id: compose.docker-socket
#   severity: critical
#   since: "0.2"
#   remediation: >-
#     Remove the mount, or put a proxy that allows only the calls that are needed in front of the socket.
deny contains finding if some finding in _sockets

_sockets contains _finding(service, ["volumes", i], sprintf("expected no mount of the Docker socket, found %s", [source])) if {
	some service in _services
	some i, volume in service.value.volumes
	source := _source(volume)

	# The folders above the socket hold it too.
	regex.match(`(docker|containerd|podman)\.sock(\.raw)?$|pipe.docker_engine$|^/((var|run|var/run)/?)?$`, source)
}

_sockets contains _finding(service, ["use_api_socket"], "expected use_api_socket to be false, found true") if {
	some service in _services
	service.value.use_api_socket == true
}

# With no colon, the short form is the path of an anonymous volume in the container.
_source(volume) := parts[0] if {
	is_string(volume)
	parts := split(_with_defaults(volume), ":")
	count(parts) > 1
} else := _with_defaults(volume.source)
