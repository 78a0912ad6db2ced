resource "aws_kms_key" "data" {
  enable_key_rotation = true
}

resource "aws_s3_bucket" "files" {
  bucket_prefix = "files"
}

resource "aws_s3_bucket_versioning" "files" {
  bucket = aws_s3_bucket.files.id
  versioning_configuration {
    status = "Enabled"
  }
}

resource "aws_s3_bucket_server_side_encryption_configuration" "files" {
  bucket = aws_s3_bucket.files.id
  rule {
    apply_server_side_encryption_by_default {
      sse_algorithm     = "aws:kms"
      kms_master_key_id = aws_kms_key.data.arn
    }
  }
}

resource "aws_s3_bucket_public_access_block" "files" {
  bucket                  = aws_s3_bucket.files.id
  block_public_acls       = true
  block_public_policy     = true
  ignore_public_acls      = true
  restrict_public_buckets = true
}

data "aws_iam_policy_document" "files" {
  statement {
    actions   = ["s3:*"]
    resources = ["${aws_s3_bucket.files.arn}/*"]
    principals {
      type        = "AWS"
      identifiers = [aws_iam_role.worker.arn]
    }
  }
}

resource "aws_s3_bucket_policy" "files" {
  bucket = aws_s3_bucket.files.id
  policy = data.aws_iam_policy_document.files.json
}

resource "aws_s3_object" "page" {
  bucket = "a"
  key    = "a"
}

resource "aws_iam_role" "worker" {
  assume_role_policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "*", Resource = "*", Principal = { AWS = "arn:aws:iam::111111111111:role/a" } }] })
}

resource "aws_secretsmanager_secret" "key" {
  kms_key_id = aws_kms_key.data.arn
}

resource "aws_iam_policy" "all" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "s3:GetObject", Resource = "*" }] })
}

resource "aws_iam_policy" "service" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "sqs:*", Resource = "arn:aws:sqs:*:*:a" }] })
}

resource "aws_iam_policy" "pass" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "iam:PassRole", Resource = "arn:aws:iam::111111111111:role/a" }] })
}

resource "aws_iam_policy" "write" {
  policy = jsonencode({ Version = "2012-10-17", Statement = [{ Effect = "Allow", Action = "s3:PutObject", Resource = "arn:aws:s3:::a/*" }] })
}

resource "aws_iam_role_policy_attachment" "worker" {
  role       = aws_iam_role.worker.name
  policy_arn = aws_iam_policy.write.arn
}

resource "aws_security_group" "web" {
  ingress {
    from_port   = 22
    to_port     = 22
    protocol    = "tcp"
    cidr_blocks = ["10.0.0.0/8"]
  }
  egress {
    from_port   = 443
    to_port     = 443
    protocol    = "tcp"
    cidr_blocks = ["0.0.0.0/0"]
  }
}

resource "aws_subnet" "web" {
  vpc_id     = "vpc-1"
  cidr_block = "10.0.0.0/24"
}

resource "aws_instance" "web" {
  ami           = "ami-1"
  instance_type = "t3.micro"
  root_block_device {
    encrypted = true
  }
  metadata_options {
    http_tokens = "required"
  }
}

resource "aws_launch_configuration" "web" {
  image_id      = "ami-1"
  instance_type = "t3.micro"
  root_block_device {
    encrypted = true
  }
  metadata_options {
    http_tokens = "required"
  }
}

resource "aws_launch_template" "web" {
  metadata_options {
    http_tokens = "required"
  }
}

resource "aws_ebs_volume" "data" {
  availability_zone = "eu-west-1a"
  size              = 1
  encrypted         = true
}

resource "aws_efs_file_system" "shared" {
  encrypted = true
}

resource "aws_ami_launch_permission" "web" {
  image_id   = "ami-1"
  account_id = "111111111111"
}

resource "aws_db_instance" "orders" {
  enabled_cloudwatch_logs_exports = ["postgresql"]
  engine                          = "postgres"
  instance_class                  = "db.t4g.small"
  backup_retention_period         = 7
  deletion_protection             = true
  storage_encrypted               = true
}

resource "aws_rds_cluster" "orders" {
  enabled_cloudwatch_logs_exports = ["postgresql"]
  engine                          = "aurora-postgresql"
  deletion_protection             = true
  storage_encrypted               = true
}

resource "aws_elasticache_replication_group" "cache" {
  replication_group_id       = "a"
  description                = "a"
  node_type                  = "cache.t4g.small"
  at_rest_encryption_enabled = true
  transit_encryption_enabled = true
}

resource "aws_dax_cluster" "cache" {
  cluster_name       = "cache"
  iam_role_arn       = "arn:aws:iam::111111111111:role/a"
  node_type          = "dax.t3.small"
  replication_factor = 1
  server_side_encryption {
    enabled = true
  }
}

resource "aws_dms_replication_instance" "move" {
  replication_instance_id    = "move"
  replication_instance_class = "dms.t3.micro"
}

resource "aws_eks_cluster" "main" {
  name                      = "main"
  role_arn                  = "arn:aws:iam::111111111111:role/a"
  enabled_cluster_log_types = ["audit"]
  vpc_config {
    subnet_ids          = [aws_subnet.web.id]
    public_access_cidrs = ["203.0.113.0/24"]
  }
  encryption_config {
    resources = ["secrets"]
    provider {
      key_arn = aws_kms_key.data.arn
    }
  }
}

resource "aws_lb" "web" {
  subnets                    = [aws_subnet.web.id]
  drop_invalid_header_fields = true
  internal                   = true
}

resource "aws_lb_listener" "http" {
  load_balancer_arn = aws_lb.web.arn
  port              = 80
  protocol          = "HTTP"
  default_action {
    type = "redirect"
    redirect {
      protocol    = "HTTPS"
      status_code = "HTTP_301"
    }
  }
}

resource "aws_lb_listener" "https" {
  load_balancer_arn = aws_lb.web.arn
  port              = 443
  protocol          = "HTTPS"
  ssl_policy        = "ELBSecurityPolicy-TLS13-1-2-2021-06"
  default_action {
    type             = "forward"
    target_group_arn = "arn:aws:elasticloadbalancing:eu-west-1:111111111111:targetgroup/a/1"
  }
}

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
    viewer_protocol_policy = "redirect-to-https"
  }
  viewer_certificate {
    acm_certificate_arn      = "arn:aws:acm:us-east-1:111111111111:certificate/a"
    minimum_protocol_version = "TLSv1.2_2021"
  }
}

resource "aws_api_gateway_method" "get" {
  rest_api_id   = "a"
  resource_id   = "a"
  http_method   = "GET"
  authorization = "AWS_IAM"
}

resource "aws_apigatewayv2_route" "get" {
  api_id             = "a"
  route_key          = "GET /a"
  authorization_type = "AWS_IAM"
}

resource "aws_lambda_function" "job" {
  function_name = "job"
  role          = "arn:aws:iam::111111111111:role/a"
  package_type  = "Image"
  image_uri     = "example.com/job:1"
  environment {
    variables = { API_SECRET = "arn:aws:secretsmanager:a", API_KEY = sensitive("made-up-3") }
  }
}

resource "aws_lambda_permission" "job" {
  function_name = "job"
  action        = "lambda:InvokeFunction"
  principal     = "*"
  source_arn    = aws_sns_topic.events.arn
}

resource "aws_lambda_permission" "events" {
  function_name = "job"
  action        = "lambda:InvokeFunction"
  principal     = "sns.amazonaws.com"
  source_arn    = aws_sns_topic.events.arn
}

resource "aws_ssm_parameter" "password" {
  name  = "/shop/password"
  value = "made-up-4"
  type  = "SecureString"
}

resource "aws_sns_topic" "events" {
  kms_master_key_id = aws_kms_key.data.arn
}

resource "aws_sqs_queue" "jobs" {}

resource "aws_ecr_repository" "web" {
  name                 = "web"
  image_tag_mutability = "IMMUTABLE"
  image_scanning_configuration {
    scan_on_push = true
  }
}

resource "aws_cloudtrail" "main" {
  name                       = "main"
  s3_bucket_name             = "a"
  enable_log_file_validation = true
  is_multi_region_trail      = true
  kms_key_id                 = aws_kms_key.data.arn
}
