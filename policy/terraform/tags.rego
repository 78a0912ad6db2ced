package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# METADATA
# title: Resources have the required tags
# description: >-
#   Tags say who owns a resource and who pays for it. This rule is quiet until `required_tags` is set.
# related_resources:
# - https://developer.hashicorp.com/terraform/tutorials/aws/aws-default-tags
# custom:
#   id: terraform.required-tags
#   severity: medium
#   since: "0.1"
#   remediation: >-
#     Add the tags to the resource, or to the provider's `default_tags` (AWS) or `default_labels`
#     (Google).
deny contains terraform.finding(resource, [attribute], msg) if {
	some [resource, missing] in _missing_tags
	not _may_gain_tags(resource)
	attribute := _tag_attribute(resource)
	msg := sprintf("expected a value for each required tag, found none for %s", [concat(", ", missing)])
}

_unknown contains _in_doubt(resource, [_tag_attribute(resource)], "required-tags") if {
	some [resource, _] in _missing_tags
	_may_gain_tags(resource)
}

_missing_tags := [[resource, missing] |
	terraform.resources[0]
	count(_settings.required_tags) > 0
	some resource in terraform.resources
	_is_taggable(resource)
	present := {_tag_key(resource, key) | some key in _tag_keys(resource)}
	missing := [key | some key in _settings.required_tags; not _tag_key(resource, key) in present]
	count(missing) > 0
]

_tag_attribute(resource) := "tag" if {
	resource.type == "aws_autoscaling_group"
} else := "labels" if {
	startswith(resource.type, "google_")
} else := "tags" if {
	strings.any_prefix_match(resource.type, ["aws_", "azurerm_", "azapi_"])
}

# A plan lists every attribute that a type has, set or not.
_is_taggable(resource) if _tag_attribute(resource) in object.keys(resource.values)

_is_taggable(resource) if terraform.is_unknown(resource, [_tag_attribute(resource)])

# A tag whose value is unknown is still there.
_tag_keys(resource) := (known | pending) | pending_blocks if {
	known := {key | some key, value in terraform.tags(resource); not value in {null, ""}}
	pending := {key |
		some attribute in ["tags", "tags_all", "labels"]
		some key, true in resource.unknown[attribute]
	}
	pending_blocks := {tag.key | some i, tag in resource.values.tag; resource.unknown.tag[i].value == true}
}

# Azure ignores the case of tag names.
_tag_key(resource, key) := lower(key) if {
	startswith(resource.type, "az")
} else := key

_may_gain_tags(resource) if terraform.is_unknown(resource, [_tag_attribute(resource)])

# Providers also mark these unknown on a resource that has no tags at all.
_may_gain_tags(resource) if {
	some attribute in ["tags_all", "terraform_labels"]
	terraform.is_unknown(resource, [attribute])
	not resource.plan in _plans_without_default_tags
}

_plans_without_default_tags contains plan if {
	some plan, document in private.documents
	providers := object.get(document.value.configuration, "provider_config", {})
	every provider in providers {
		not provider.expressions.default_tags
		not provider.expressions.default_labels
	}
}
