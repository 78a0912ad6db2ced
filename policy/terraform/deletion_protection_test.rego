package policycheck.packs.terraform_test

test_deletion_protection_warns if {
	_judged("deletion-protection", {
		"google_sql_database_instance.a": {"deletion_protection": false},
		"aws_rds_cluster.a": {},
	}) == {
		`warn: google_sql_database_instance.a: expected deletion_protection to be true, found false`,
		`warn: aws_rds_cluster.a: expected deletion_protection to be true, found none, which means false`,
	}
}

test_the_remedy_for_deletion_protection_passes if {
	_judged("deletion-protection", {
		"google_sql_database_instance.a": {"deletion_protection": true},
		"aws_rds_cluster.a": {"deletion_protection": true},
	}) == set()
}
