package policycheck.packs.kubernetes_test

test_privileged_containers_of_every_type_fail if {
	privileged := [object.union(_sound_container, {"securityContext": {"privileged": true}})]
	_report(_pod({"containers": privileged, "initContainers": privileged, "ephemeralContainers": privileged})) == {
		"deny: Pod/web container app: expected privileged to be false, found true",
		"deny: Pod/web init container app: expected privileged to be false, found true",
		"deny: Pod/web ephemeral container app: expected privileged to be false, found true",
	}
}

test_a_host_process_fails if {
	_report(_pod({"securityContext": {"windowsOptions": {"hostProcess": true}}})) == {"deny: Pod/web: expected windowsOptions.hostProcess to be false, found true"}
}

test_unprivileged_passes if _report(_context({"privileged": false})) == set()
