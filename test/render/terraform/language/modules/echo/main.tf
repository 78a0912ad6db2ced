variable "value" {
  type     = string
  default  = "fallback"
  nullable = false
}

resource "terraform_data" "echo" {
  input = [var.value, path.module]
}

output "value" {
  value = var.value
}
