package policycheck.packs.kubernetes_test

_pulling(image) := _report_with({"allowed_registries": ["example.com", "ghcr.io/shop/", "docker.io/library"]}, _container({"image": image}))

test_allowed_registries_pass if {
	every image in ["example.com/a/b:1", "ghcr.io/shop/a:1", "nginx:1"] {
		_pulling(image) == set()
	}
}

test_lookalike_registries_fail if {
	every image in ["example.com.test/a:1", "ghcr.io/shopping/a:1", "someone/nginx:1", "other.test/example.com/a:1"] {
		_pulling(image) == {sprintf("deny: Pod/web container app: expected an image from example.com or ghcr.io/shop/ or docker.io/library, found %q", [image])}
	}
}
