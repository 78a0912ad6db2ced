package policycheck.private_test

import data.policycheck.private

_declared := {"ports": {"type": "a list of ports", "default": [22]}}

_outcome(given) := found if {
	found := [private.settings("azure", _declared).ports, private.settings_problems("azure", _declared)] with data.policycheck.settings as given
}

test_defaults_apply_without_data if {
	private.settings("azure", _declared) == {"ports": [22]}
	private.settings_problems("azure", _declared) == set()
}

test_data_replaces_a_default if _outcome({"azure": {"ports": []}, "terraform": {}}) == [[], set()]

test_a_mistake_keeps_the_default_and_is_named if {
	every case in [
		[[], "policycheck.settings: expected an object, found []"],
		[{"azur": {}}, `policycheck.settings: expected azure, dockerfile, kubernetes or terraform, found "azur"`],
		[{"azure": null}, "policycheck.settings.azure: expected an object, found none"],
		[{"azure": {"port": []}}, `policycheck.settings.azure: expected one of ports, found "port"`],
		[{"azure": {"ports": ["22"]}}, `policycheck.settings.azure.ports: expected a list of ports, found ["22"]`],
	] {
		_outcome(case[0]) == [[22], {case[1]}]
	}
}

test_each_type_takes_its_values_and_no_others if {
	every type, values in {
		"true or false": [false, "false"],
		"a list of strings": [["a"], [1]],
		"a list of ports": [[0, 65535], [65536]],
		"a first and a last port": [[1, 2], [2, 1]],
		"a quantity such as 4Gi": ["4Gi", "4GB"],
		`a version in quotes such as "1.31"`: ["1.30", "latest"],
		"an object of lists of strings": [{"a": ["b"]}, {"a": "b"}],
	} {
		declared := {"good": {"type": type, "default": null}, "bad": {"type": type, "default": null}}
		given := {"azure": {"good": values[0], "bad": values[1]}}
		private.settings("azure", declared) == {"good": values[0], "bad": null} with data.policycheck.settings as given
	}
}
