package main

deny := input.kind == "Pod"
