package terraform

deny[msg] {
	change := input.resource_changes[_]
	change.change.after.acl == "public-read"
	msg := change.address
}
