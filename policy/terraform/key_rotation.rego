package policycheck.packs.terraform

# METADATA
# title: Encryption keys are rotated
# description: >-
#   Rotation limits how much data one version of a key protects, and needs no change to what uses the
#   key.
# related_resources:
# - https://docs.aws.amazon.com/kms/latest/developerguide/rotate-keys.html
# custom:
#   id: terraform.key-rotation
#   severity: medium
#   since: "0.2"
#   remediation: Turn on automatic rotation, with the attribute in the message.
warn contains finding if some finding in _breaches["key-rotation"]

_expectations["key-rotation"] := [
	# Only symmetric keys that the cloud itself holds can rotate.
	{
		"types": ["aws_kms_key"],
		"at": "enable_key_rotation",
		"wants": [true],
		"default": false,
		"only": {"customer_master_key_spec": [null, "SYMMETRIC_DEFAULT"]},
		"unless": {"custom_key_store_id": "set"},
	},
	{"types": ["azurerm_key_vault_key"], "at": "rotation_policy.0.automatic", "needs": true},
	{
		"types": ["google_kms_crypto_key"],
		"at": "rotation_period",
		"needs": true,
		"only": {"purpose": [null, "ENCRYPT_DECRYPT"]},
		"unless": {"import_only": [true]},
	},
]
