package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Pods set only safe sysctls
# description: Other kernel parameters can affect every pod on the node.
# related_resources:
# - https://kubernetes.io/docs/concepts/security/pod-security-standards/#baseline
# custom:
#   id: kubernetes.sysctls
#   severity: high
#   since: "0.1"
#   remediation: Remove the sysctl, or set it on a dedicated pool of nodes.
deny contains kubernetes.finding(pod, ["spec", "securityContext", "sysctls", i], msg) if {
	some pod in kubernetes.pods
	some i, sysctl in pod.value.spec.securityContext.sysctls

	# Pod Security compares names as they are written, so it refuses the spelling with slashes.
	is_string(sysctl.name)
	not sysctl.name in _safe_sysctls
	msg := sprintf("expected only safe sysctls, found %s", [sysctl.name])
}

_safe_sysctls := {
	"kernel.shm_rmid_forced",
	"net.ipv4.ip_local_port_range",
	"net.ipv4.ip_local_reserved_ports",
	"net.ipv4.ip_unprivileged_port_start",
	"net.ipv4.ping_group_range",
	"net.ipv4.tcp_fin_timeout",
	"net.ipv4.tcp_keepalive_intvl",
	"net.ipv4.tcp_keepalive_probes",
	"net.ipv4.tcp_keepalive_time",
	"net.ipv4.tcp_notsent_lowat",
	"net.ipv4.tcp_rmem",
	"net.ipv4.tcp_slow_start_after_idle",
	"net.ipv4.tcp_syncookies",
	"net.ipv4.tcp_wmem",
}
