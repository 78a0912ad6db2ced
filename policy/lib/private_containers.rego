package policycheck.private

# The slash keeps "example.com" from allowing "example.com.attacker.test".
is_from_registry(reference, registries) if {
	parts := image(reference)
	prefixes := [concat("", [trim_right(registry, "/"), "/"]) | some registry in registries]
	strings.any_prefix_match(concat("/", [parts.registry, parts.repository, ""]), prefixes)
}

# What a Linux container may be given under the Pod Security baseline, which is about what runtimes give by default.
baseline_capabilities := {
	"AUDIT_WRITE", "CHOWN", "DAC_OVERRIDE", "FOWNER", "FSETID", "KILL", "MKNOD",
	"NET_BIND_SERVICE", "SETFCAP", "SETGID", "SETPCAP", "SETUID", "SYS_CHROOT",
}
