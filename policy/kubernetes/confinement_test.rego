package policycheck.packs.kubernetes_test

_failures(document) := {line | some line in _report(document); startswith(line, "deny")}

test_lifting_confinement_fails if {
	_failures(_context({"procMount": "Unmasked", "seLinuxOptions": {"type": "spc_t", "user": "system_u"}})) == {
		`deny: Pod/web container app: expected procMount to be unset or Default, found "Unmasked"`,
		`deny: Pod/web container app: expected seLinuxOptions.user to be unset, found "system_u"`,
		`deny: Pod/web container app: expected seLinuxOptions.type to be unset or container_t or container_init_t or container_kvm_t or container_engine_t, found "spc_t"`,
	}
	_failures(_pod({"securityContext": {"seccompProfile": {"type": "Unconfined"}}})) == {`deny: Pod/web: expected seccompProfile.type to be unset or RuntimeDefault or Localhost, found "Unconfined"`}
}

_with_apparmor(profile) := object.union(_pod({}), {"metadata": {"annotations": {"container.apparmor.security.beta.kubernetes.io/app": profile}}})

test_the_apparmor_annotation if {
	_report(_with_apparmor("unconfined")) == {`deny: Pod/web: expected the AppArmor profile runtime/default or a localhost one, found "unconfined"`}
	_report(_with_apparmor("localhost/app")) == set()
	_report(_with_apparmor("runtime/default")) == set()
}

test_a_user_namespace_may_unmask_proc if {
	_failures(object.union(_context({"procMount": "Unmasked"}), {"spec": {"hostUsers": false}})) == set()
}

test_a_selinux_level_passes if _report(_context({"seLinuxOptions": {"level": "s0:c1", "type": "container_t"}})) == set()
