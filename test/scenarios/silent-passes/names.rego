package main

denyRoot contains "root" if input.kind

deny_ssh contains "lower" if input.kind

deny_SSH contains "upper" if input.kind

deny contains "" if input.kind
