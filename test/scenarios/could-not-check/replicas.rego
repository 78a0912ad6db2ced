package main

deny contains "one replica" if input.replicas == 1
