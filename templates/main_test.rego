package main_test

import data.main

_service_in(namespace) := {"apiVersion": "v1", "kind": "Service", "metadata": {"name": "web", "namespace": namespace}}

test_the_default_namespace_is_denied if {
	main.deny == {"Service is in the default namespace"} with input as _service_in("default")
}

test_another_namespace_is_allowed if {
	count(main.deny) == 0 with input as _service_in("shop")
}
