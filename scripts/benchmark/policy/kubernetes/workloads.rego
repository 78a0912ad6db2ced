package main

workload_kinds := {"Deployment", "StatefulSet", "DaemonSet", "Job"}

name := sprintf("%s/%s", [input.kind, input.metadata.name])

is_workload if input.kind in workload_kinds

pod := input.spec.template.spec if is_workload

containers contains container if some container in pod.containers

containers contains container if some container in pod.initContainers

deny contains msg if {
	some container in containers
	container.securityContext.privileged
	msg := sprintf("%s: container %s is privileged", [name, container.name])
}

deny contains msg if {
	some container in containers
	endswith(container.image, ":latest")
	msg := sprintf("%s: image %s uses the latest tag", [name, container.image])
}

deny contains msg if {
	some container in containers
	not regex.match(`^[a-z0-9./-]+(:[\w.-]+|@sha256:[0-9a-f]{64})$`, container.image)
	msg := sprintf("%s: image %s has no tag or digest", [name, container.image])
}

deny contains msg if {
	some container in containers
	not trusted(container.image)
	msg := sprintf("%s: image %s is from an untrusted registry", [name, container.image])
}

trusted(image) if {
	some registry in ["registry.example.com/", "mirror.example.com/"]
	startswith(image, registry)
}

deny contains msg if {
	some container in containers
	not container.resources.limits.memory
	msg := sprintf("%s: container %s has no memory limit", [name, container.name])
}

deny contains msg if {
	some container in containers
	not container.resources.requests.cpu
	msg := sprintf("%s: container %s requests no CPU", [name, container.name])
}

deny contains msg if {
	some container in containers
	units.parse_bytes(container.resources.limits.memory) > units.parse_bytes("4Gi")
	msg := sprintf("%s: container %s may use more than 4Gi", [name, container.name])
}

deny contains msg if {
	some container in containers
	container.securityContext.allowPrivilegeEscalation != false
	msg := sprintf("%s: container %s may escalate privileges", [name, container.name])
}

deny contains msg if {
	some container in containers
	some capability in container.securityContext.capabilities.add
	not capability in {"NET_BIND_SERVICE", "CHOWN"}
	msg := sprintf("%s: container %s adds %s", [name, container.name, capability])
}

deny contains msg if {
	some container in containers
	not "ALL" in container.securityContext.capabilities.drop
	msg := sprintf("%s: container %s must drop ALL capabilities", [name, container.name])
}

deny contains msg if {
	some container in containers
	some variable in container.env
	regex.match(`(?i)(password|token|secret)`, variable.name)
	variable.value
	msg := sprintf("%s: %s must come from a Secret", [name, variable.name])
}

deny contains msg if {
	some container in containers
	some port in container.ports
	port.hostPort
	msg := sprintf("%s: container %s binds host port %d", [name, container.name, port.hostPort])
}

deny contains msg if {
	pod.hostNetwork
	msg := sprintf("%s shares the host's network", [name])
}

deny contains msg if {
	pod.hostPID
	msg := sprintf("%s shares the host's processes", [name])
}

deny contains msg if {
	some volume in pod.volumes
	volume.hostPath
	msg := sprintf("%s mounts %s from the host", [name, volume.hostPath.path])
}

deny contains msg if {
	is_workload
	not pod.securityContext.runAsNonRoot
	msg := sprintf("%s may run as root", [name])
}

deny contains msg if {
	some key, value in input.spec.selector.matchLabels
	object.get(input.spec.template.metadata.labels, key, "") != value
	msg := sprintf("%s selects %s=%s, which its pods lack", [name, key, value])
}

warn contains msg if {
	input.kind == "Deployment"
	some container in pod.containers
	not container.readinessProbe
	msg := sprintf("%s: container %s has no readiness probe", [name, container.name])
}

warn contains msg if {
	input.kind == "Deployment"
	some container in pod.containers
	not container.livenessProbe
	msg := sprintf("%s: container %s has no liveness probe", [name, container.name])
}

warn contains msg if {
	some container in containers
	not container.securityContext.readOnlyRootFilesystem
	msg := sprintf("%s: container %s has a writable root", [name, container.name])
}

warn contains msg if {
	input.kind == "Deployment"
	input.spec.replicas < 2
	msg := sprintf("%s has a single replica", [name])
}

warn contains msg if {
	is_workload
	object.get(pod, "serviceAccountName", "default") == "default"
	msg := sprintf("%s uses the default service account", [name])
}
