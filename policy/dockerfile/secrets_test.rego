package policycheck.packs.dockerfile_test

test_written_secrets_fail_without_being_shown if {
	_within(["ENV MODE=live DB_PASSWORD=example", "ARG apiKey=example", "ENV DATABASE_URL=postgres://me:example@db/shop"]) == {
		"deny: ENV DB_PASSWORD: expected no secret in the image, found one written here",
		"deny: ARG apiKey: expected no secret in the image, found one written here",
		"deny: ENV DATABASE_URL: expected no secret in the image, found one written here",
	}
}

test_a_secret_build_argument_warns_once if {
	_within(["ARG NPM_TOKEN", "ENV NPM_TOKEN=$NPM_TOKEN"]) == {"warn: ARG NPM_TOKEN: expected a secret mount, found a build argument"}
}

test_lookalikes_pass if {
	_within([
		"ENV DB_PASSWORD_FILE=db TOKEN_URL=https://example.com:8443/a@b ALLOW_EMPTY_PASSWORD=yes",
		`ENV PRIVATE_KEY=/run/secrets/key DB_PASSWORD="" GPG_KEY=ABCD NEXT_PUBLIC_API_KEY=abc`,
		"ENV DATABASE_URL=postgres://me:${WORD}@db/shop",
		"ARG VERSION",
	]) == set()
}
