package policycheck.packs.kubernetes_test

_limited_to(memory) := _container({"resources": {"limits": {"memory": memory}}})

test_memory_over_the_ceiling_fails if {
	every memory in ["1025Mi", "1.1G", 2000000000, "${MEMORY}"] {
		found := _report_with({"max_memory": "1Gi"}, _limited_to(memory))
		found == {sprintf("deny: Pod/web container app: expected resources.limits.memory to be at most 1Gi, found %v", [memory])}
	}
}

test_memory_at_the_ceiling_passes if _report_with({"max_memory": "1Gi"}, _limited_to("1024Mi")) == set()

test_there_is_no_ceiling_by_default if _report(_limited_to("1Ti")) == set()
