package main

deny contains change.address if some change in input[_].contents.resource_changes
