package policycheck.packs.dockerfile_test

test_adding_a_url_fails_without_showing_credentials if {
	_within(["ADD https://me:word@example.com/a?key=1 /a"]) == {"deny: ADD https://example.com/a: expected a --checksum, found none"}
}

test_verified_and_local_sources_pass if {
	_within([
		"ADD --checksum=sha256:abc https://example.com/a /a",
		"ADD https://example.com/a.git#0123456789abcdef0123456789abcdef01234567 /a",
		`ADD "https://example.com/a.git#$VERSION" /a`,
		"ADD a.tar.gz /a",
	]) == set()
}

test_a_moving_git_branch_fails if {
	every source in ["https://example.com/a.git", "git@example.com:a.git#main"] {
		_within([concat(" ", ["ADD", source, "/a"])]) == {sprintf("deny: ADD %s: expected a --checksum, found none", [source])}
	}
}

test_a_url_in_a_variable_fails if {
	_within(["ARG URL=https://example.com/a", "ADD $URL /a", "ARG URL=b"]) == {"deny: ADD https://example.com/a: expected a --checksum, found none"}
	_within(["ARG V=1", "ADD https://example.com/$V /a"]) == {"deny: ADD https://example.com/$V: expected a --checksum, found none"}
}
