package policycheck.packs.dockerfile_test

import data.policycheck.packs.dockerfile

test_only_the_rules_for_the_instructions_in_a_file_have_something_to_check if {
	idle := dockerfile.idle with input as _file(["FROM debian:12", "RUN true"])
	idle == {"dockerfile.add-url", "dockerfile.base-image-digest", "dockerfile.healthcheck", "dockerfile.image-registry", "dockerfile.secret-argument", "dockerfile.secret-value"}
}
