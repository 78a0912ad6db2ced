package unique

deny contains msg if {
	some a in input
	some b in input
	a.path < b.path
	a.contents.port == b.contents.port
	msg := sprintf("%s and %s share port %d", [a.path, b.path, a.contents.port])
}
