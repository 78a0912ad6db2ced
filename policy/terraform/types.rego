package policycheck.packs.terraform

import data.policycheck.terraform

# Rules start from the types that the plan has, so they visit only their own resources, and stop at once on other input.
_types := {resource.type | some resource in terraform.resources}
