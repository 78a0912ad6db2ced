package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Parameters that hold secrets are encrypted
# description: >-
#   A `String` parameter is stored and shown in the clear to anyone who may read parameters. The rule
#   goes by the parameter's name.
# related_resources:
# - https://docs.aws.amazon.com/systems-manager/latest/userguide/secure-string-parameter-kms-encryption.html
# custom:
#   id: terraform.plain-parameter
#   severity: high
#   since: "0.2"
#   remediation: Set `type = "SecureString"`.
deny contains terraform.finding(parameter, ["type"], msg) if {
	some parameter in _secret_parameters
	parameter.values.type != "SecureString"
	msg := sprintf("expected a parameter that is named like a secret to be a SecureString, found %s", [parameter.values.type])
}

_unknown contains _in_doubt(parameter, ["type"], "plain-parameter") if {
	some parameter in _secret_parameters
	terraform.is_unknown(parameter, ["type"])
}

# While the parameter's own name is unknown, the resource's name stands in for it.
_secret_parameters := [parameter |
	some parameter in terraform.resources_of("aws_ssm_parameter")
	private.is_secret_name(regex.replace(private.get(parameter.values, "name", parameter.name), `[-./]`, "_"))
]
