package main

import data.policycheck.kubernetes
import data.policycheck.request

# METADATA
# custom:
#   id: no-privilege
deny contains sprintf("container %s is privileged", [container.name]) if {
	some container in kubernetes.containers
	container.value.securityContext.privileged
}

warn contains sprintf("%s has one replica", [input.metadata.name]) if {
	input.kind == "Deployment"
	input.spec.replicas == 1
}

# METADATA
# custom:
#   id: replicas
deny contains sprintf("%d is too many", [input.spec.replicas]) if {
	input.kind in {"Deployment", "Scale"}
	input.spec.replicas > 10
}

# METADATA
# custom:
#   id: exec
deny contains sprintf("%s may not exec", [request.userInfo.username]) if request.subResource == "exec"

# METADATA
# custom:
#   id: keep
deny contains "this may not be deleted" if {
	request.operation == "DELETE"
	input.metadata.labels.keep
}
