package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Environments and ConfigMaps hold no secrets
# description: >-
#   The value is in the repository, and anyone who may view the workload can read it. The message never
#   shows it.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/secrets-good-practices/
# custom:
#   id: kubernetes.literal-secret
#   severity: critical
#   since: "0.2"
#   remediation: Change the secret. Keep it in a Secret, and refer to that with `valueFrom.secretKeyRef`.
deny contains finding if some finding in _literal_secrets

_literal_secrets contains kubernetes.finding(container, ["env", i, "value"], _secret_message(variable.name)) if {
	some container in kubernetes.containers
	some i, variable in container.value.env
	private.deploys_secret(variable.name, variable.value)
}

_literal_secrets contains kubernetes.finding(config, ["data", name], _secret_message(name)) if {
	some config in kubernetes.objects_of("ConfigMap")
	some name, value in config.value.data

	# A whole file's examples and comments would be taken for passwords.
	not contains(private.text(value), "\n")
	private.deploys_secret(name, value)
}

_secret_message(name) := sprintf("expected %s to come from a Secret, found it written here", [name])
