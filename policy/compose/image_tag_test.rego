package policycheck.packs.compose_test

test_unversioned_images_fail if {
	every written, found in {"db": "db", "db:${TAG:-latest}": "db:latest", "${REGISTRY}/db": "${REGISTRY}/db"} {
		_report({"image": written}) == {sprintf("expected an image with a version tag or a digest, found %q", [found])}
	}
}

test_versioned_built_and_unknown_images_pass if {
	every service in [{"image": "db:16"}, {"image": "db:${TAG}"}, {"image": "${IMAGE:?a/b}"}, {"image": "web", "build": "."}] {
		_report(service) == set()
	}
}
