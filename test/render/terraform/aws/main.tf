provider "aws" {
  region = "eu-west-1"
  default_tags {
    tags = { Owner = "platform", Tier = 1 }
  }
}

provider "aws" {
  alias  = "plain"
  region = "eu-west-1"
}

resource "aws_security_group" "web" {
  tags = { Tier = "web" }

  dynamic "ingress" {
    for_each = { ssh = "22" }
    iterator = rule
    content {
      description = rule.key
      from_port   = rule.value
      to_port     = rule.value
      protocol    = "TCP"
      cidr_blocks = ["0.0.0.0/0"]
    }
  }
}

resource "aws_db_instance" "orders" {
  provider            = aws.plain
  instance_class      = "db.t3.micro"
  engine_version      = 16
  publicly_accessible = "true"
  storage_encrypted   = null
}

resource "aws_s3_bucket" "logs" {
  bucket = "logs"
}

resource "aws_s3_bucket_versioning" "logs" {
  bucket = aws_s3_bucket.logs.id
  versioning_configuration {
    status = "Enabled"
  }
}

data "aws_iam_policy_document" "base" {
  statement {
    sid       = "Replaced"
    actions   = ["s3:GetObject"]
    resources = ["*"]
  }
  statement {
    effect      = "Deny"
    not_actions = ["s3:Get*", "s3:List*"]
    resources   = ["arn:aws:s3:::logs/&{aws:username}"]
    condition {
      test     = "StringEquals"
      variable = "aws:RequestedRegion"
      values   = ["eu-west-1", "us-east-1"]
    }
  }
}

data "aws_iam_policy_document" "admin" {
  source_policy_documents = [data.aws_iam_policy_document.base.json]
  statement {
    sid       = "Replaced"
    actions   = ["*"]
    resources = ["*"]
  }
}

resource "aws_iam_policy" "admin" {
  policy = data.aws_iam_policy_document.admin.json
}

data "aws_iam_policy_document" "deferred" {
  statement {
    actions   = ["s3:GetObject", "s3:GetObject"]
    resources = ["arn:aws:s3:::${aws_s3_bucket.logs.bucket}/*"]
  }
}

resource "aws_iam_policy" "deferred" {
  policy = data.aws_iam_policy_document.deferred.json
}

module "inherits" {
  source = "./modules/queue"
}

module "passed" {
  source    = "./modules/queue"
  providers = { aws = aws.plain }
}
