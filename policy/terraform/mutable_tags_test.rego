package policycheck.packs.terraform_test

test_mutable_tags_warns if {
	_judged("mutable-tags", {"google_artifact_registry_repository.a": {"format": "DOCKER"}}) == {
		`warn: google_artifact_registry_repository.a: expected docker_config.0.immutable_tags to be true, found none, which means false`,
	}
}

test_the_remedy_for_mutable_tags_passes if {
	_judged("mutable-tags", {"google_artifact_registry_repository.a": {"format": "DOCKER", "docker_config": [{"immutable_tags": true}]}}) == set()
}
