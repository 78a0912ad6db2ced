package main

deny contains "the key is no ARN" if not startswith(input.key, "arn:")
