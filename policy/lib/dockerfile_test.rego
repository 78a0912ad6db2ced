package policycheck.dockerfile_test

import data.policycheck.dockerfile

_file := [
	{"Cmd": "comment", "Value": ["about"], "Flags": null},
	{"Cmd": "from", "Value": ["debian:12", "as", "Build"]},
	{"Cmd": "run", "Value": ["<<A"], "Heredocs": [{"Name": "A", "Content": "make\n"}]},
	{"Cmd": "from", "Value": ["build"]},
	{"Cmd": "env", "Value": ["A", `"1 2"`, "=", "B", "3", "="]},
	{"Cmd": "arg", "Value": ["C=a=b", "D"]},
]

test_stages if {
	stages := dockerfile.stages with input as _file
	[[stage.name, stage.base, stage.parent, stage.final, count(stage.instructions)] | some stage in stages] == [
		["build", "debian:12", null, false, 2],
		["", "build", 0, true, 3],
	]
	dockerfile.finding(stages[1], "no") == {"msg": "no", "path": [3]}
	dockerfile.image(stages[0].base).tag == "12"
}

test_scripts_and_variables if {
	instructions := dockerfile.instructions with input as _file
	dockerfile.script(instructions[1]) == "<<A\nmake\n"
	[[variable.name, variable.value] | some instruction in instructions; some variable in dockerfile.variables(instruction)] == [
		["A", "1 2"],
		["B", "3"],
		["C", "a=b"],
		["D", null],
	]
}

test_arguments_fill_in_the_base if {
	arguments := {"Cmd": "arg", "Value": ["V=0", "V=1", `VV="${V}.2"`, "FULL=app:$VV", "EMPTY=", "UNSET"]}
	every written, base in {
		"$FULL": "app:1.2",
		"app:$VV-$V": "app:1.2-1",
		"app:${EMPTY:-2}${UNSET-3}${EMPTY-4}${V:-5}": "app:231",
		"app${V:+:$V}${EMPTY:+a}${UNSET+b}": "app:1",
		"app:${UNSET:-$V}": "app:1",
		"app:$UNSET": "app:$UNSET",
		"app:${UNSET:-${EMPTY:-${V:?needed}}}": "app:1",
		"${FULL%:*}-${FULL#*p}-${FULL##*p}-${FULL%%p*}": "app-p:1.2-:1.2-a",
		"${FULL/p/x}-${FULL//p/x}-${UNSET%a}": "axp:1.2-axx:1.2-${UNSET%a}",
		`'$V'\$V"$V"`: "$V$V1",
	} {
		dockerfile.stages[0].base == base with input as [arguments, {"Cmd": "from", "Value": [written]}]
	}
}

test_commands if {
	run := {"Cmd": "run", "Value": [`A=1 sudo -u me /bin/tar $OPTIONS "$(ls)" | wc`]}
	instructions := dockerfile.instructions with input as [_file[1], {"Cmd": "env", "Value": ["OPTIONS", `"-x -f"`, "="]}, run]
	instructions[2].environment == {"OPTIONS": "-x -f"}
	instructions[2].commands == [
		{"program": "ls", "args": [], "variables": {}, "input": "", "piped_from": [], "substitutions": []},
		{"program": "tar", "args": ["-x", "-f", "$(ls)"], "variables": {"A": "1"}, "input": "", "piped_from": [], "substitutions": [{"arg": 2, "programs": ["ls"]}]},
		{"program": "wc", "args": [], "variables": {}, "input": "", "piped_from": ["ls", "tar"], "substitutions": []},
	]
}

test_another_shell_is_not_parsed if {
	shell := {"Cmd": "shell", "Value": ["pwsh", "-Command"], "JSON": true}
	instructions := dockerfile.instructions with input as [_file[1], shell, {"Cmd": "run", "Value": ["ls"]}]
	[instructions[2].parsed, instructions[2].commands] == [false, []]
}
