package policycheck.packs.terraform

import data.policycheck.terraform

# METADATA
# title: Databases are not public
# description: A database with a public address is one firewall mistake away from the whole internet.
# custom:
#   id: terraform.database-public
#   severity: high
#   remediation: Set `publicly_accessible = false` and connect through the private network.
deny contains terraform.finding(resource, ["publicly_accessible"], "expected publicly_accessible to be false, found true") if {
	some resource in terraform.resources_of("aws_db_instance")
	resource.values.publicly_accessible == true
}
