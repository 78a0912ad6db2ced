package main

size := input.replicas

size := input.shards

deny contains sprintf("size is %d", [size])
