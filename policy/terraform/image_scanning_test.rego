package policycheck.packs.terraform_test

test_a_registry_that_does_not_scan_warns if {
	_judged("image-scanning", {"aws_ecr_repository.a": {}}) == {"warn: aws_ecr_repository.a: expected image_scanning_configuration.0.scan_on_push to be true, found none, which means false"}
}

test_the_remedies_for_image_scanning_pass if {
	_judged("image-scanning", {"aws_ecr_repository.a": {"image_scanning_configuration": [{"scan_on_push": true}]}}) == set()
	_judged("image-scanning", {"aws_ecr_repository.a": {}, "aws_ecr_registry_scanning_configuration.a": {}}) == set()
}
