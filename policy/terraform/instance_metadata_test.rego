package policycheck.packs.terraform_test

test_instance_metadata_warns if {
	_judged("instance-metadata", {
		"google_container_cluster.a": {"node_config": [{"workload_metadata_config": [{"mode": "GCE_METADATA"}]}]},
		"aws_launch_template.a": {},
	}) == {
		`warn: google_container_cluster.a: expected node_config.0.workload_metadata_config.0.mode to be GKE_METADATA, found "GCE_METADATA"`,
		`warn: aws_launch_template.a: expected metadata_options.0.http_tokens to be "required", found none`,
	}
}

test_the_remedy_for_instance_metadata_passes if {
	_judged("instance-metadata", {
		"google_container_cluster.a": {"node_config": [{"workload_metadata_config": [{"mode": "GKE_METADATA"}]}]},
		"aws_launch_template.a": {},
		"aws_ec2_instance_metadata_defaults.a": {"http_tokens": "required"},
	}) == set()
}

test_a_cluster_without_workload_identity_warns if {
	_judged("instance-metadata", {
		"google_container_cluster.a": {},
		"google_container_cluster.b": {"workload_identity_config": [{"workload_pool": "a.svc.id.goog"}]},
		"google_container_cluster.c": {"enable_autopilot": true},
	}) == {"warn: google_container_cluster.a: expected workload_identity_config, found none"}
}
