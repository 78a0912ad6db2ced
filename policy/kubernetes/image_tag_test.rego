package policycheck.packs.kubernetes_test

test_unversioned_images_fail if {
	every image in ["nginx", "app:latest", "localhost:5000/app", "${REGISTRY}/app:latest"] {
		_report(_container({"image": image})) == {sprintf("deny: Pod/web container app: expected an image with a version tag or a digest, found %q", [image])}
	}
}

test_versions_digests_and_placeholders_pass if {
	every image in ["nginx:1.27", "nginx:latest@sha256:abc", "${IMAGE}", "ko://example.com/app", "IMAGE_NAME", "auto", " "] {
		_report(_container({"image": image})) == set()
	}
}

test_digests_can_be_required if {
	_report_with({"require_digests": true}, _container({"image": "app:1"})) == {`deny: Pod/web container app: expected an image with a digest, found "app:1"`}
	_report_with({"require_digests": true}, _container({"image": "app@sha256:abc"})) == set()
}
