package policycheck.packs.azure

import data.policycheck.azure

# METADATA
# title: Names start with the agreed prefix
# description: >-
#   A naming convention shows what a resource is and whose it is. This rule is quiet until
#   `name_prefixes` is set.
# related_resources:
# - https://learn.microsoft.com/azure/cloud-adoption-framework/ready/azure-best-practices/resource-abbreviations
# custom:
#   id: azure.name-prefix
#   severity: low
#   since: "0.1"
#   remediation: Recreate the resource under a name with one of the prefixes, or waive the finding.
deny contains azure.finding(resource, ["name"], msg) if {
	some resource in azure.resources
	prefixes := object.get(_prefixes, resource.type, object.get(_prefixes, "*", []))
	count(prefixes) > 0
	not strings.any_prefix_match(lower(resource.name), _lowered(prefixes))
	msg := sprintf("expected a name that starts with %s, found %q", [concat(" or ", prefixes), resource.name])
}

_prefixes := object.union_n([{lower(type): prefixes} | some type, prefixes in _settings.name_prefixes])
