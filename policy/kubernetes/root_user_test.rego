package policycheck.packs.kubernetes_test

test_user_zero_warns if {
	_report(_context({"runAsUser": 0})) == {"warn: Pod/web container app: expected runAsUser not to be root, found 0"}
	_report(_pod({"securityContext": {"runAsUser": 0}})) == {"warn: Pod/web: expected runAsUser not to be root, found 0"}
}

test_another_user_passes if _report(_context({"runAsUser": 1000})) == set()
