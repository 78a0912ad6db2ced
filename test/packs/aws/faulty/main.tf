# Breaks: key-rotation
resource "aws_kms_key" "data" {}

# Breaks: s3-encryption s3-missing-access-block s3-versioning
resource "aws_s3_bucket" "files" {
  bucket_prefix = "files"
}

# Breaks: s3-public-access-block
resource "aws_s3_bucket_public_access_block" "files" {
  bucket = "another"
}

data "aws_iam_policy_document" "files" {
  statement {
    actions   = ["s3:*"]
    resources = ["${aws_s3_bucket.files.arn}/*"]
    principals {
      type        = "AWS"
      identifiers = ["*"]
    }
  }
}

# Breaks: s3-public
resource "aws_s3_bucket_policy" "files" {
  bucket = aws_s3_bucket.files.id
  policy = data.aws_iam_policy_document.files.json
}

# Breaks: public-grant
resource "aws_s3_object" "page" {
  bucket = "a"
  key    = "a"
  acl    = "public-read"
}

# Breaks: iam-public-principal
resource "aws_iam_role" "worker" {
  assume_role_policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "*", Resource = "*", Principal = { AWS = "*" } }] })
}

# Breaks: customer-keys iam-public-principal
resource "aws_secretsmanager_secret" "key" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "*", Resource = "*", Principal = { AWS = "*" } }] })
}

# Breaks: iam-admin
resource "aws_iam_policy" "all" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "*", Resource = "*" }] })
}

# Breaks: iam-wildcard
resource "aws_iam_policy" "service" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "sqs:*", Resource = "*" }] })
}

# Breaks: iam-escalation
resource "aws_iam_policy" "pass" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "iam:PassRole", Resource = "*" }] })
}

# Breaks: iam-write-anywhere
resource "aws_iam_policy" "write" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "s3:PutObject", Resource = "*" }] })
}

# Breaks: iam-bucket-control
resource "aws_iam_policy" "bucket" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "s3:*", Resource = "arn:aws:s3:::files" }] })
}

# Breaks: admin-role
resource "aws_iam_role_policy_attachment" "worker" {
  role       = aws_iam_role.worker.name
  policy_arn = "arn:aws:iam::aws:policy/AdministratorAccess"
}

# Breaks: open-egress open-ports
resource "aws_security_group" "web" {
  dynamic "ingress" {
    for_each = [22]
    content {
      from_port   = ingress.value
      to_port     = ingress.value
      protocol    = "tcp"
      cidr_blocks = ["0.0.0.0/0"]
    }
  }
  egress {
    from_port   = 0
    to_port     = 0
    protocol    = "-1"
    cidr_blocks = ["0.0.0.0/0"]
  }
}

resource "aws_security_group" "orders" {}

resource "aws_vpc_security_group_ingress_rule" "orders" {
  security_group_id = aws_security_group.orders.id
  ip_protocol       = "tcp"
  from_port         = 5432
  to_port           = 5432
  cidr_ipv4         = "10.0.0.0/8"
}

# Breaks: open-egress
resource "aws_vpc_security_group_egress_rule" "orders" {
  security_group_id = aws_security_group.orders.id
  ip_protocol       = "-1"
  cidr_ipv4         = "0.0.0.0/0"
}

# Breaks: public-address
resource "aws_subnet" "web" {
  vpc_id                  = "vpc-1"
  cidr_block              = "10.0.0.0/24"
  map_public_ip_on_launch = true
}

# Breaks: instance-metadata public-address volume-encryption
resource "aws_instance" "web" {
  ami                         = "ami-1"
  instance_type               = "t3.micro"
  associate_public_ip_address = true
  root_block_device {
    encrypted = false
  }
}

# Breaks: instance-metadata volume-encryption
resource "aws_launch_configuration" "web" {
  image_id      = "ami-1"
  instance_type = "t3.micro"
  root_block_device {
    encrypted = false
  }
  metadata_options {
    http_tokens = "optional"
  }
}

# Breaks: instance-metadata literal-secret
resource "aws_launch_template" "web" {
  user_data = base64encode("export DB_PASSWORD=made-up-1")
}

# Breaks: instance-metadata volume-encryption-unset
resource "aws_instance" "worker" {
  ami           = "ami-1"
  instance_type = "t3.micro"
}

# Breaks: volume-encryption-unset
resource "aws_ebs_volume" "data" {
  availability_zone = "eu-west-1a"
  size              = 1
}

# Breaks: volume-encryption
resource "aws_efs_file_system" "shared" {}

# Breaks: public-grant
resource "aws_ami_launch_permission" "web" {
  image_id = "ami-1"
  group    = "all"
}

# Breaks: backups database-encryption database-public deletion-protection sql-auditing
resource "aws_db_instance" "orders" {
  engine              = "postgres"
  instance_class      = "db.t4g.small"
  publicly_accessible = true
}

# Breaks: database-encryption deletion-protection sql-auditing
resource "aws_rds_cluster" "orders" {
  engine = "aurora-postgresql"
}

# Breaks: database-encryption database-tls
resource "aws_elasticache_replication_group" "cache" {
  replication_group_id = "a"
  description          = "a"
  node_type            = "cache.t4g.small"
}

# Breaks: storage-encryption
resource "aws_dax_cluster" "cache" {
  cluster_name       = "cache"
  iam_role_arn       = "arn:aws:iam::111111111111:role/a"
  node_type          = "dax.t3.small"
  replication_factor = 1
}

# Breaks: public-endpoint
resource "aws_dms_replication_instance" "move" {
  replication_instance_id    = "move"
  replication_instance_class = "dms.t3.micro"
  publicly_accessible        = true
}

# Breaks: cluster-endpoint cluster-logs cluster-secrets
resource "aws_eks_cluster" "main" {
  name     = "main"
  role_arn = "arn:aws:iam::111111111111:role/a"
  vpc_config {
    subnet_ids = [aws_subnet.web.id]
  }
}

# Breaks: invalid-headers public-load-balancer
resource "aws_lb" "web" {
  subnets = [aws_subnet.web.id]
}

# Breaks: plain-http
resource "aws_lb_listener" "http" {
  load_balancer_arn = aws_lb.web.arn
  port              = 80
  protocol          = "HTTP"
  default_action {
    type             = "forward"
    target_group_arn = "arn:aws:elasticloadbalancing:eu-west-1:111111111111:targetgroup/a/1"
  }
}

# Breaks: old-tls
resource "aws_lb_listener" "https" {
  load_balancer_arn = aws_lb.web.arn
  port              = 443
  protocol          = "HTTPS"
  default_action {
    type             = "forward"
    target_group_arn = "arn:aws:elasticloadbalancing:eu-west-1:111111111111:targetgroup/a/1"
  }
}

# Breaks: old-tls plain-http
resource "aws_cloudfront_distribution" "web" {
  enabled = true
  origin {
    domain_name = "example.com"
    origin_id   = "a"
  }
  restrictions {
    geo_restriction {
      restriction_type = "none"
    }
  }
  default_cache_behavior {
    allowed_methods        = ["GET", "HEAD"]
    cached_methods         = ["GET", "HEAD"]
    target_origin_id       = "a"
    viewer_protocol_policy = "allow-all"
  }
  viewer_certificate {
    acm_certificate_arn = "arn:aws:acm:us-east-1:111111111111:certificate/a"
  }
}

# Breaks: unauthenticated-api
resource "aws_api_gateway_method" "get" {
  rest_api_id   = "a"
  resource_id   = "a"
  http_method   = "GET"
  authorization = "NONE"
}

# Breaks: unauthenticated-api
resource "aws_apigatewayv2_route" "get" {
  api_id    = "a"
  route_key = "GET /a"
}

# Breaks: literal-secret
resource "aws_lambda_function" "job" {
  function_name = "job"
  role          = "arn:aws:iam::111111111111:role/a"
  package_type  = "Image"
  image_uri     = "example.com/job:1"
  environment {
    variables = { API_KEY = "made-up-2" }
  }
}

# Breaks: public-grant
resource "aws_lambda_permission" "job" {
  function_name = "job"
  action        = "lambda:InvokeFunction"
  principal     = "*"
}

# Breaks: open-trust
resource "aws_lambda_permission" "events" {
  function_name = "job"
  action        = "lambda:InvokeFunction"
  principal     = "sns.amazonaws.com"
}

# Breaks: plain-parameter
resource "aws_ssm_parameter" "password" {
  name  = "/shop/password"
  value = "made-up-4"
  type  = "String"
}

# Breaks: message-encryption
resource "aws_sns_topic" "events" {}

# Breaks: message-encryption
resource "aws_sqs_queue" "jobs" {
  sqs_managed_sse_enabled = false
}

# Breaks: image-scanning mutable-tags
resource "aws_ecr_repository" "web" {
  name = "web"
}

# Breaks: audit-trail customer-keys
resource "aws_cloudtrail" "main" {
  name           = "main"
  s3_bucket_name = "a"
}
