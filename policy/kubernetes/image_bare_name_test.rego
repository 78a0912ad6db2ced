package policycheck.packs.kubernetes_test

test_a_bare_name_only_warns if {
	_report(_container({"image": "cart"})) == {`warn: Pod/web container app: expected an image with a version tag, found the bare name "cart", which a later step must replace`}
}

test_a_tagged_name_passes if _report(_container({"image": "cart:2"})) == set()
