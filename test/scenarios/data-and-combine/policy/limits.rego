package limits

deny contains msg if {
	print(data.conftest.file.name, input.port)
	msg := sprintf("port %d belongs to %s", [input.port, data.network.reserved[input.port]])
}
