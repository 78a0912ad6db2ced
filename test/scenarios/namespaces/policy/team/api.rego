package team.api

deny[msg] {
	re_match("^a", input.name)
	msg := "from v0"
}
