package main

deny contains input.metadata.name if input.kind == "Pod"
