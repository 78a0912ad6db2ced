# Each resource in faulty/ says which rules must report it. fixed/ has the same resources with the remedies applied.
# Search domains are not here, since the provider calls AWS to plan one.

provider "aws" {
  region                      = "eu-west-1"
  access_key                  = "made-up"
  secret_key                  = "made-up"
  skip_credentials_validation = true
  skip_requesting_account_id  = true
  skip_metadata_api_check     = true
  max_retries                 = 1
}

module "faulty" {
  source = "./faulty"
}

module "fixed" {
  source = "./fixed"
}
