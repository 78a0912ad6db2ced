variable "own" {}
variable "other" {}

output "own" { value = var.own }
output "given" { value = var.other }
