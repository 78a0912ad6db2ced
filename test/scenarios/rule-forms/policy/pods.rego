package main

deny contains msg if {
	input.spec.hostNetwork
	msg := sprintf("%s is on the host network", [input.metadata.name])
}

deny contains "host processes are shared" if input.spec.hostPID

violation_bare_pod contains {"msg": sprintf("%s is a bare Pod", [input.metadata.name]), "hint": "use a Deployment"} if {
	input.kind == "Pod"
}

warn_owner contains sprintf("%s has no owner", [input.metadata.name]) if not input.metadata.labels.owner

exception contains ["bare_pod"] if input.metadata.name == "web"
