package policycheck.packs.kubernetes

# Whether a container does nothing but wait: for a service to come up, or to hold a place or an image on a node.
_only_waits(container) if contains(container.value.image, "/pause:")

_only_waits(container) if {
	container.type == "initContainers"
	not container.value.restartPolicy == "Always"
	strings.any_prefix_match(container.name, ["wait-", "await-"])
}

_only_waits(container) if {
	script := concat(" ", array.concat(container.value.command, object.get(container.value, "args", [])))

	# Few containers get this far, which spares most runs the cost of compiling the pattern.
	some word in ["sleep", "echo"]
	contains(script, word)
	regex.match(_waiting_script, script)
}

# A script whose every command sleeps, prints, tests or asks whether a host answers.
_waiting_script := concat("", [
	`^((\S*/)?(ba)?sh\s+-\w*c\s)?(`,
	`[\s;&|!]|(while|until|do|done|if|then|else|fi|break)\b|`,
	`((\S*/)?(sleep|echo|printf|true|exit|set|test|\[\[?|nc|nslookup|getent|ping|pg_isready)|\w+=\$\?)`,
	"([ \t]([^;&|\n`(]|>&)*)?([;&|\n]|$)",
	`)*$`,
])
