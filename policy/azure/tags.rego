package policycheck.packs.azure

import data.policycheck.azure
import data.policycheck.private

# METADATA
# title: Resources have the required tags
# description: >-
#   Tags say who owns a resource and who pays for it. This rule is quiet until `required_tags` is set.
# related_resources:
# - https://learn.microsoft.com/azure/azure-resource-manager/management/tag-resources
# custom:
#   id: azure.required-tags
#   severity: medium
#   since: "0.1"
#   remediation: Add the tags in the code that deploys the resource.
deny contains azure.finding(resource, ["tags"], msg) if {
	some resource in _tagged_resources
	missing := [name | some name in _settings.required_tags; _tag(resource, name) in {null, ""}]
	count(missing) > 0
	msg := sprintf("expected a value for each required tag, found none for %s", [concat(", ", missing)])
}

# METADATA
# title: Resources come from an approved tool
# description: >-
#   A resource whose `provisionedBy` tag names no approved tool was probably made by hand, and no code
#   describes it. This rule is quiet until `allowed_provisioners` is set.
# related_resources:
# - https://learn.microsoft.com/azure/azure-resource-manager/management/tag-resources
# custom:
#   id: azure.provisioned-by
#   severity: medium
#   since: "0.1"
#   remediation: Import the resource into your infrastructure code, and set the tag there.
deny contains azure.finding(resource, ["tags", "provisionedBy"], msg) if {
	some resource in _tagged_resources
	allowed := _settings.allowed_provisioners
	count(allowed) > 0
	found := _tag(resource, "provisionedBy")
	not lower(private.text(found)) in _lowered(allowed)
	msg := sprintf("expected the tag provisionedBy to be %s, found %s", [concat(" or ", allowed), private.show(found)])
}

_tagged_resources := [resource |
	some resource in azure.resources
	not resource.type in _lowered(_settings.tag_exempt_types)
]

_tag(resource, name) := value if {
	value := azure.tag(resource, name)
} else := null

_lowered(values) := {lower(value) | some value in values}
