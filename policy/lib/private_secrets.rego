package policycheck.private

# Nothing marks a secret in a variable, so these go by its name, or by a password in a URL.

# Only the end counts: TOKEN_URL and PASSWORD_FILE are not secrets.
is_secret_name(name) if {
	# The suffixes spare most names the regular expression, which is much slower.
	strings.any_suffix_match(lower(name), ["password", "passwd", "passphrase", "secret", "token", "_pass", "_pwd", "key", "key_base"])
	regex.match(`(?i)(password|passwd|passphrase|secret|token|_pass|_pwd|(api|access|private|secret|license)_?key|secret_key_base)$`, name)
	not regex.match(`(?i)public|proxy_pass$`, name)
}

holds_secret(name, value) if {
	is_string(value)
	is_secret_name(name)

	# Not a switch, a path, another variable, or a stand-in that says so.
	not regex.match(`(?i)^(|true|false|yes|no|on|off|[01]|none|null|unset|dummy|placeholder)$|^(/|\./|~/|\$|<|\*+$)`, value)
}

holds_secret(_, value) if {
	contains(value, "@")
	regex.match(`://[^/:@\s]*:[^/@\s$][^/@\s]*@`, value)
}

# What is deployed often says where a secret is kept, under a name that sounds like the secret itself.
deploys_secret(name, value) if {
	written := text(value)
	value != null
	holds_secret(name, written)
	not regex.match(`(?i)(tls|cert|certs|certificate|ca|pull|existing|credentials?|config|webhook_server)[_.-]?secret$`, name)
	not regex.match(`^(arn:|projects/|@Microsoft\.KeyVault|(vault|ssm|secretsmanager|sm|op|ref\+\w+):|https?://[^@]*$|ENC\[|%|__\w+__$)|\{\{`, written)
}
