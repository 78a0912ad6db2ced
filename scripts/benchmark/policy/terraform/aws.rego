package main

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_s3_bucket"
	resource.change.after.acl in {"public-read", "public-read-write"}
	msg := sprintf("%s is public", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_s3_bucket"
	not resource.change.after.versioning[0].enabled
	msg := sprintf("%s has no versioning", [resource.address])
}

warn contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_s3_bucket"
	count(resource.change.after.logging) == 0
	msg := sprintf("%s keeps no access log", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_s3_bucket"
	not regex.match(`^acme-[a-z0-9-]+$`, resource.change.after.bucket)
	msg := sprintf("%s breaks the naming scheme", [resource.address])
}

warn contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_s3_bucket"
	resource.change.after.force_destroy
	msg := sprintf("%s can be destroyed while it holds objects", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_instance"
	not resource.change.after.instance_type in {"t3.small", "t3.large", "m6i.large"}
	msg := sprintf("%s has an instance type that is not approved", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_instance"
	resource.change.after.associate_public_ip_address
	msg := sprintf("%s has a public address", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_instance"
	some options in resource.change.after.metadata_options
	options.http_tokens != "required"
	msg := sprintf("%s allows IMDSv1", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_instance"
	some disk in resource.change.after.root_block_device
	not disk.encrypted
	msg := sprintf("%s has an unencrypted root disk", [resource.address])
}

warn contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_instance"
	some disk in resource.change.after.root_block_device
	disk.volume_size * 0.08 > 40
	msg := sprintf("%s has a disk that costs too much", [resource.address])
}

warn contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_instance"
	not resource.change.after.monitoring
	msg := sprintf("%s is not monitored", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_db_instance"
	resource.change.after.publicly_accessible
	msg := sprintf("%s is public", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_db_instance"
	not resource.change.after.storage_encrypted
	msg := sprintf("%s is not encrypted", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_db_instance"
	resource.change.after.backup_retention_period < 7
	msg := sprintf("%s keeps backups for under a week", [resource.address])
}

warn contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_db_instance"
	resource.change.after.tags.env == "prod"
	not resource.change.after.multi_az
	msg := sprintf("%s is in one zone", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_db_instance"
	to_number(split(resource.change.after.engine_version, ".")[0]) < 14
	msg := sprintf("%s runs an old engine", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_db_instance"
	"delete" in resource.change.actions
	msg := sprintf("%s would be destroyed", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_security_group"
	some rule in resource.change.after.ingress
	"0.0.0.0/0" in rule.cidr_blocks
	some port in {22, 3389, 5432}
	rule.from_port <= port
	rule.to_port >= port
	msg := sprintf("%s opens a sensitive port to the world", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_security_group"
	some rule in resource.change.after.ingress
	rule.to_port - rule.from_port > 100
	msg := sprintf("%s opens a wide range of ports", [resource.address])
}

warn contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_security_group"
	some rule in resource.change.after.ingress
	rule.description == ""
	msg := sprintf("%s has a rule with no description", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_iam_policy"
	some statement in json.unmarshal(resource.change.after.policy).Statement
	statement.Effect == "Allow"
	"*" in statement.Action
	msg := sprintf("%s allows every action", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_iam_policy"
	not startswith(resource.change.after.path, "/acme/")
	msg := sprintf("%s is outside the company path", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_lambda_function"
	resource.change.after.runtime in {"nodejs14.x", "python3.7"}
	msg := sprintf("%s has a retired runtime", [resource.address])
}

warn contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_lambda_function"
	resource.change.after.timeout > 300
	msg := sprintf("%s may run for over five minutes", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_lambda_function"
	some environment in resource.change.after.environment
	some key, _ in environment.variables
	contains(key, "SECRET")
	msg := sprintf("%s has a secret in its environment", [resource.address])
}

deny contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_sqs_queue"
	resource.change.after.kms_master_key_id == null
	msg := sprintf("%s is not encrypted", [resource.address])
}

warn contains msg if {
	some resource in input.resource_changes
	resource.type == "aws_sqs_queue"
	resource.change.after.redrive_policy == null
	msg := sprintf("%s has no dead-letter queue", [resource.address])
}

changed contains resource if {
	some resource in input.resource_changes
	resource.mode == "managed"
	resource.change.actions != ["no-op"]
}

deny contains msg if {
	some resource in changed
	missing := {"team", "env", "cost-center"} - object.keys(resource.change.after.tags)
	count(missing) > 0
	msg := sprintf("%s lacks the tags %v", [resource.address, missing])
}

deny contains msg if {
	some resource in changed
	not resource.change.after.tags.env in {"dev", "staging", "prod"}
	msg := sprintf("%s has an unknown environment", [resource.address])
}

deny contains msg if {
	semver.compare(input.terraform_version, "1.5.0") < 0
	msg := "the plan was made by a Terraform older than 1.5"
}
