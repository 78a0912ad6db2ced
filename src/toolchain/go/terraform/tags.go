package main

import (
	"maps"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// addTags shows that a resource can have tags, and merges in those that its provider gives to every resource.
func (m *module) addTags(resource *hclsyntax.Block, planned map[string]cty.Value) {
	resourceType, provider := resource.Labels[0], providerOf(resource)
	own, merged, defaults := "tags", "", cty.NullVal(cty.DynamicPseudoType)
	switch {
	case untaggedTypes[resourceType] || awsTagging(resourceType) == "untagged":
		return
	case strings.HasPrefix(resourceType, "google_"):
		own, merged, defaults = "labels", "terraform_labels", m.providerSetting(provider, "default_labels")
	case strings.HasPrefix(resourceType, "aws_"):
		merged, defaults = "tags_all", m.providerSetting(provider, "default_tags")
		if blocks := itemsOf(defaults); len(blocks) > 0 {
			defaults = memberOrNull(membersOf(blocks[0]), "tags")
		}
	}
	if _, isOverridden := planned["override_provider"]; isOverridden {
		defaults = unknown
	}
	tags := memberOrNull(planned, own)
	isTagged := taggedTypes[resourceType] || awsTagging(resourceType) == "tagged" || resource.Body.Attributes[own] != nil
	if !isTagged {
		tags = unknown
	}
	if planned[own] = tags; merged == "" {
		return
	}
	all := membersOf(convertedOrKept(defaults, cty.Map(cty.String)))
	if !tags.IsKnown() {
		// The resource's own tags may replace the value of a default, but cannot take its key away.
		for key := range all {
			all[key] = unknown
		}
	}
	maps.Copy(all, membersOf(tags))
	maps.DeleteFunc(all, func(_ string, value cty.Value) bool { return value.IsNull() })
	if !defaults.IsKnown() {
		planned[merged] = unknown
	} else if len(all) > 0 {
		planned[merged] = cty.ObjectVal(all)
	}
}

// awsTagging gives "tagged", "untagged", or "" for a type that the schema lacks.
func awsTagging(resourceType string) string {
	if name, isAWS := strings.CutPrefix(resourceType, "aws_"); isAWS {
		return awsSchema()[name+"."]
	}
	return ""
}
