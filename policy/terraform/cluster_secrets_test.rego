package policycheck.packs.terraform_test

test_cluster_secrets_warns if {
	_judged("cluster-secrets", {"aws_eks_cluster.a": {}}) == {
		`warn: aws_eks_cluster.a: expected encryption_config, found none`,
	}
}

test_the_remedy_for_cluster_secrets_passes if {
	_judged("cluster-secrets", {"aws_eks_cluster.a": {"encryption_config": [{"resources": ["secrets"]}]}}) == set()
}
