package policycheck.packs.azure

import data.policycheck.azure
import data.policycheck.private

_declared := {
	"allowed_provisioners": {"type": "a list of strings", "default": []},
	"name_prefixes": {"type": "an object of lists of strings", "default": {}},
	"required_tags": {"type": "a list of strings", "default": []},
	"sensitive_ports": {"type": "a list of ports", "default": private.sensitive_ports},
	"tag_exempt_types": {"type": "a list of strings", "default": [
		"microsoft.compute/virtualmachines/extensions",
		"microsoft.network/networkwatchers",
	]},
}

_settings := private.settings("azure", _declared)

# METADATA
# title: The pack's settings are valid
# description: >-
#   A misspelt or mistyped setting is not applied, so a rule that you rely on may not be running.
# custom:
#   id: azure.settings
#   severity: high
#   since: "0.1"
#   remediation: Correct the name or the value under `policycheck.settings.azure` in your data.
deny contains {"msg": problem, "path": path} if {
	path := azure.resources[0].path
	some problem in private.settings_problems("azure", _declared)
}
