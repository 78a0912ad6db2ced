package main

deny contains msg if {
	missing := {"app", "team", "env"} - {key | some key, _ in input.metadata.labels}
	count(missing) > 0
	msg := sprintf("%s lacks the labels %v", [name, missing])
}

deny contains msg if {
	object.get(input.metadata, "namespace", "default") == "default"
	msg := sprintf("%s is in the default namespace", [name])
}

deny contains msg if {
	not regex.match(`^[a-z][a-z0-9-]{2,62}$`, input.metadata.name)
	msg := sprintf("%s has a name that is not a DNS label", [name])
}

deny contains msg if {
	input.apiVersion in {"extensions/v1beta1", "apps/v1beta1", "apps/v1beta2"}
	msg := sprintf("%s uses the removed API %s", [name, input.apiVersion])
}

deny contains msg if {
	input.kind == "Service"
	input.spec.type in {"NodePort", "LoadBalancer"}
	msg := sprintf("%s is exposed as a %s", [name, input.spec.type])
}

deny contains msg if {
	input.kind == "Ingress"
	some rule in input.spec.rules
	not rule.host in {host | some tls in input.spec.tls; some host in tls.hosts}
	msg := sprintf("%s serves %s without TLS", [name, rule.host])
}

deny contains msg if {
	input.kind == "ConfigMap"
	some key, _ in input.data
	contains(lower(key), "password")
	msg := sprintf("%s holds %s", [name, key])
}

warn contains msg if {
	input.kind == "Service"
	some port in input.spec.ports
	not port.name
	msg := sprintf("%s has an unnamed port %d", [name, port.port])
}
