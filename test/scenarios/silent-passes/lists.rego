package main

deny contains "banned" if input.kind in data.banned

deny contains "listed" if input.kind in parse_config_file("absent.yaml")
