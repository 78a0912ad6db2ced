package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

# METADATA
# title: Pods keep the runtime's confinement
# description: >-
#   Seccomp, AppArmor, SELinux and the masks over `/proc` stand between a container and the kernel.
#   These settings take them away.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.confinement
#   severity: high
#   since: "0.1"
#   remediation: Remove the setting, or use `RuntimeDefault` or a `Localhost` profile.
deny contains finding if some finding in _unconfined

_unconfined contains kubernetes.finding(subject, array.concat(at, path), msg) if {
	some [subject, at, context] in _contexts
	some field, _ in context
	some [path, allowed] in _confinements[field]
	found := private.get(context, path, "")
	found != ""
	not found in allowed
	not _may_unmask(subject, path)
	msg := sprintf("expected %s to be %s, found %s", [
		concat(".", path),
		concat(" or ", array.concat(["unset"], allowed)),
		private.show(found),
	])
}

_unconfined contains kubernetes.finding(pod, ["metadata", "annotations", key], msg) if {
	some pod in kubernetes.pods
	some key, profile in pod.value.metadata.annotations
	startswith(key, "container.apparmor.security.beta.kubernetes.io/")
	not profile in {"", "runtime/default"}
	not startswith(profile, "localhost/")
	msg := sprintf("expected the AppArmor profile runtime/default or a localhost one, found %s", [private.show(profile)])
}

# Each path with the values that it may have, under the field that it starts with.
_confinements := {
	"appArmorProfile": [[["appArmorProfile", "type"], ["RuntimeDefault", "Localhost"]]],
	"procMount": [[["procMount"], ["Default"]]],
	"seLinuxOptions": [
		[["seLinuxOptions", "role"], []],
		[["seLinuxOptions", "type"], ["container_t", "container_init_t", "container_kvm_t", "container_engine_t"]],
		[["seLinuxOptions", "user"], []],
	],
	"seccompProfile": [[["seccompProfile", "type"], ["RuntimeDefault", "Localhost"]]],
}

_may_unmask(container, ["procMount"]) if container.pod.value.spec.hostUsers == false
