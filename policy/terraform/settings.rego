package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

_declared := {
	"hardening": {"type": "true or false", "default": false},
	"required_tags": {"type": "a list of strings", "default": []},
	"sensitive_ports": {"type": "a list of ports", "default": private.sensitive_ports},
	"stateful_types": {"type": "a list of strings", "default": _default_stateful_types},
}

_settings := private.settings("terraform", _declared)

# Release 0.1 had no `hardening` and no customer-keys, so a gate that is pinned to it keeps s3-encryption.
_hardening_rules := {"customer-keys", "public-load-balancer"} | {"s3-encryption" | private.runs("terraform.customer-keys")}

# METADATA
# title: The pack's settings are valid
# description: >-
#   A misspelt or mistyped setting is not applied, so a rule that you rely on may not be running.
# custom:
#   id: terraform.settings
#   severity: high
#   since: "0.1"
#   remediation: Correct the name or the value under `policycheck.settings.terraform` in your data.
deny contains {"msg": problem, "path": path} if {
	# The fault is the whole plan's, so it is not lost with a resource whose file is ignored.
	path := private.documents[terraform.changes[0].plan].path
	some problem in private.settings_problems("terraform", _declared)
}
