/**
 * A root module in which half of the resources are blocks that refer to each other, and half are instances of one block.
 * @param {number} count
 */
export function terraformSource(count) {
  const names = Array.from({ length: count / 2 }, (_, i) => `service-${i}`);
  const groups = names.map(
    (name, i) => `resource "aws_security_group" "${name}" {
  name        = "\${local.prefix}-${name}"
  description = ${i === 0 ? '"The first"' : `"After \${aws_security_group.${names[i - 1]}.name}"`}
  tags        = merge(local.tags, { Name = "${name}" })

  dynamic "ingress" {
    for_each = [${i % 20 === 0 ? 22 : 8080}, 443]
    content {
      from_port   = ingress.value
      to_port     = ingress.value
      protocol    = "tcp"
      cidr_blocks = ["0.0.0.0/0"]
    }
  }
}
`,
  );
  return `variable "queues" {
  type = map(object({ days = number, encrypted = optional(bool, true) }))
  default = {
${names.map((name, i) => `    ${name} = { days = ${1 + (i % 14)} }`).join("\n")}
  }
}

locals {
  prefix = "shop"
  tags   = { Owner = "platform" }
}

resource "aws_sqs_queue" "all" {
  for_each                  = var.queues
  name                      = format("%s-%s", local.prefix, each.key)
  message_retention_seconds = each.value.days * 86400
  sqs_managed_sse_enabled   = each.value.encrypted
  policy                    = jsonencode({ Statement = [{ Effect = "Deny", Action = "sqs:*", Resource = each.key }] })
  tags                      = local.tags
}

${groups.join("\n")}`;
}
