package policycheck.dockerfile_test

import data.policycheck.dockerfile

_file := [
	{"Cmd": "comment", "Value": ["about"], "Flags": null},
	{"Cmd": "from", "Value": ["debian:12", "as", "Build"]},
	{"Cmd": "run", "Value": ["<<A"], "Heredocs": [{"Content": "make\n"}]},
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
	} {
		dockerfile.stages[0].base == base with input as [arguments, {"Cmd": "from", "Value": [written]}]
	}
}
