package main

range := numbers.range(1, 5000)

deny contains "never" if {
	input.shards
	input.replicas
	some a in range
	some b in range
	some c in range
	is_string(c)
}
