package policycheck.packs.compose_test

test_host_namespaces_fail if _report({"pid": "host", "network_mode": "service:db"}) == {`expected pid not to be "host", found "host"`}

test_the_socket_fails_in_every_form if {
	every volume in ["/run/docker.sock:/a:ro", "${SOCKET:-/run/docker.sock}:/a", {"type": "bind", "source": "/run/docker.sock"}] {
		_report({"volumes": [volume]}) == {"expected no mount of the Docker socket, found /run/docker.sock"}
	}
	_report({"volumes": ["/var/run/:/a"]}) == {"expected no mount of the Docker socket, found /var/run/"}
	_report({"use_api_socket": true}) == {"expected use_api_socket to be false, found true"}
}

test_other_volumes_pass if _report({"volumes": ["/run", "./data:/var/run", {"type": "tmpfs", "target": "/run"}]}) == set()
