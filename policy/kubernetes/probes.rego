package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Serving containers have probes
# description: >-
#   Without a readiness probe, a pod gets traffic before it can answer, and a rollout goes on while the
#   new version is broken. Jobs are exempt, and so is a container with no ports from the readiness
#   probe.
# related_resources:
# - https://kubernetes.io/docs/tasks/configure-pod-container/configure-liveness-readiness-startup-probes/
# custom:
#   id: kubernetes.probes
#   severity: low
#   since: "0.1"
#   remediation: Add the probe in the message.
warn contains kubernetes.finding(container, [], sprintf("expected a %s, found none", [concat(" and a ", missing)])) if {
	some container in _whole_containers
	container.type == "containers"
	not container.pod.object.kind in {"CronJob", "Job"}
	private.get(container.pod.value, ["spec", "restartPolicy"], "Always") == "Always"
	missing := [probe |
		some probe in _settings.required_probes
		private.get(container.value, probe, null) == null
		_needs_probe(container, probe)
	]
	count(missing) > 0
}

_needs_probe(_, probe) if probe != "readinessProbe"

_needs_probe(container, "readinessProbe") if container.value.ports[0]
