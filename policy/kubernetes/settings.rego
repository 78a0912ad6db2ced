package policycheck.packs.kubernetes

import data.policycheck.kubernetes
import data.policycheck.private

_declared := {
	"allowed_registries": {"type": "a list of strings", "default": []},
	"hardening": {"type": "true or false", "default": false},
	"max_memory": {"type": "a quantity such as 4Gi", "default": null},
	"node_port_range": {"type": "a first and a last port", "default": [30000, 32767]},
	"require_digests": {"type": "true or false", "default": false},
	"required_labels": {"type": "a list of strings", "default": []},
	"required_limits": {"type": "a list of strings", "default": ["memory"]},
	"required_probes": {"type": "a list of strings", "default": ["readinessProbe"]},
	"required_requests": {"type": "a list of strings", "default": ["cpu", "memory"]},
	"version": {"type": `a version in quotes such as "1.31"`, "default": null},
}

_settings := private.settings("kubernetes", _declared)

# METADATA
# title: The pack's settings are valid
# description: >-
#   A misspelt or mistyped setting is not applied, so a rule that you rely on may not be running.
# custom:
#   id: kubernetes.settings
#   severity: high
#   since: "0.1"
#   remediation: Correct the name or the value under `policycheck.settings.kubernetes` in your data.
deny contains {"msg": problem, "path": path} if {
	path := kubernetes.objects[0].path
	some problem in private.settings_problems("kubernetes", _declared)
}
