variable "from_default" { default = "default" }
variable "from_tfvars" { default = "default" }
variable "from_auto" { default = "default" }

variable "services" {
  type = map(object({
    port  = number
    zones = optional(set(string), ["b", "a"])
    probe = optional(object({ path = optional(string, "/") }), {})
  }))
  default = { web = { port = "80" }, "a \"b\"" = { port = 81, zones = [1] } }
}

resource "terraform_data" "variables" {
  input = [var.from_default, var.from_tfvars, var.from_auto, local.overridden, local.from_json]
}

resource "terraform_data" "counted" {
  count = length(var.services)
  input = "${local.prefix}-${count.index}"
}

resource "terraform_data" "none" {
  count = 0
}

resource "terraform_data" "each" {
  for_each = var.services
  input    = merge(each.value, { name = each.key })
}

resource "terraform_data" "references" {
  input = {
    written  = terraform_data.counted[1].input
    splat    = terraform_data.counted[*].input
    computed = terraform_data.counted[0].id
    tried    = try(terraform_data.counted[0].id, "wrong")
    absent   = try(terraform_data.none[0].id, "right")
    looked   = lookup(terraform_data.each["web"], "id", "wrong")
    modules  = [module.counted[*].value, module.each["x"].value, module.left.given, module.right.given]
    now      = timestamp()
  }
}

resource "terraform_data" "overridden" {
  input            = "base"
  triggers_replace = "kept"
}

locals {
  prefix     = "${local.base}-app"
  base       = "shop"
  overridden = "base"
}

module "counted" {
  source = "./modules/echo"
  count  = 2
  value  = count.index == 0 ? null : "given"
}

module "each" {
  source   = "./modules/echo"
  for_each = toset(["x"])
  value    = each.key
}

module "left" {
  source = "./modules/pair"
  own    = "left"
  other  = module.right.own
}

module "right" {
  source = "./modules/pair"
  own    = "right"
  other  = module.left.own
}
