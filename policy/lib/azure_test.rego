package policycheck.azure_test

import data.policycheck.azure

test_the_id_gives_the_name_and_the_group if {
	row := {"id": "/subscriptions/s/resourceGroups/Shop/providers/Microsoft.Web/sites/web", "type": "Microsoft.Web/sites"}
	[site] := azure.resources_of("microsoft.WEB/sites") with input as row
	azure.finding(site, ["tags"], "no") == {"msg": "shop/web: no", "path": ["tags"]}
}

test_a_row_needs_no_id if {
	[site] := azure.resources with input as {"name": "web", "type": "microsoft.web/sites", "tags": {"Team": "shop"}}
	azure.finding(site, [], "no").msg == "web: no"
	azure.tag(site, "TEAM") == "shop"
	not azure.tag(site, "owner")
}
