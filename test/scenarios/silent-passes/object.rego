package main

deny[msg] if msg := input.kind
