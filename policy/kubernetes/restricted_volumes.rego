package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Pods mount storage through claims
# description: >-
#   A volume that names a disk or a server directly bypasses the cluster's control over who may use what
#   storage.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#restricted
# custom:
#   id: kubernetes.restricted-volumes
#   severity: low
#   since: "0.1"
#   remediation: Define a PersistentVolume for it, and mount a claim.
warn contains kubernetes.finding(pod, ["spec", "volumes", i, type], msg) if {
	some pod in kubernetes.pods
	some i, volume in pod.value.spec.volumes
	some type, source in volume
	is_object(source)
	not type in _restricted_volume_types

	# It already fails the baseline.
	type != "hostPath"
	msg := sprintf("expected a volume type that the restricted standard allows, found %s", [type])
}

_restricted_volume_types := {
	"configMap", "csi", "downwardAPI", "emptyDir", "ephemeral",
	"image", "persistentVolumeClaim", "projected", "secret",
}
