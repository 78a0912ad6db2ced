package policycheck.packs.terraform

# METADATA
# title: Linux machines do not accept passwords
# description: A password can be guessed, and is kept in Terraform's state. A key cannot be guessed.
# related_resources:
# - https://learn.microsoft.com/azure/virtual-machines/linux/create-ssh-keys-detailed
# custom:
#   id: terraform.password-login
#   severity: high
#   since: "0.2"
#   remediation: Set `disable_password_authentication = true`, and add an SSH key.
deny contains finding if some finding in _breaches["password-login"]

_expectations["password-login"] := [
	{
		"types": ["azurerm_linux_virtual_machine", "azurerm_linux_virtual_machine_scale_set"],
		"at": "disable_password_authentication",
		"wants": [true],
	},
	{
		"types": ["azurerm_orchestrated_virtual_machine_scale_set"],
		"at": "os_profile.0.linux_configuration.0.disable_password_authentication",
		"wants": [true],
	},
	{
		"types": ["azurerm_virtual_machine", "azurerm_virtual_machine_scale_set"],
		"at": "os_profile_linux_config.*.disable_password_authentication",
		"wants": [true],
		"default": false,
	},
]
