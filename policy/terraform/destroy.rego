package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Resources that hold data are not destroyed
# description: Deleting or replacing a database, a bucket or a disk loses what it holds. A rename, or a change to one attribute, is enough to cause it.
# related_resources:
# - https://developer.hashicorp.com/terraform/language/modules/develop/refactoring
# custom:
#   id: terraform.stateful-destroy
#   severity: high
#   remediation: Use a `moved` block for a rename, or undo the change that forces the replacement. If the loss is meant, waive the finding.
deny contains private.finding(resource.address, array.concat(resource.path, ["change", "actions"]), msg) if {
	some resource in terraform.changes
	terraform.is_destroyed(resource)
	resource.type in {"aws_db_instance", "aws_s3_bucket"}
	msg := sprintf("expected a resource that holds data to be kept, found that the plan %s it", [_destruction(resource)])
}

_destruction(resource) := "replaces" if {
	"create" in resource.actions
} else := "deletes"
