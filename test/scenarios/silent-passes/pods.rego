package main

deny contains "a bare Pod" if input.kind == "Pod"
