resource "terraform_data" "overridden" {
  input = "override"
}

locals {
  overridden = "override"
}
