package policycheck.private

# A pack's settings: its defaults, under whatever valid values the user's data has.
# `declared` maps each name to its `type` and its `default`.
settings(pack, declared) := {name: _setting(pack, name, setting) | some name, setting in declared} if {
	data.policycheck.settings[pack]
} else := {name: setting["default"] | some name, setting in declared}

_setting(pack, name, setting) := value if {
	value := data.policycheck.settings[pack][name]
	_has_type(setting.type, value)
} else := setting["default"]

# Whether a setting has the value that leaves its rule turned off.
is_off(value) if value in {false, null, [], {}}

# Whether a rule is part of this run. The host lists those that came after the release that the user chose.
runs(id) if not data.policycheck.left_out[id]

# A misspelt setting would turn a rule off unseen, so each mistake becomes a finding.
settings_problems(pack, declared) := _object_problems("policycheck.settings", given) if {
	given := data.policycheck.settings
	not is_object(given)
} else := _unknown_keys if {
	not data.policycheck.settings
} else := union({_unknown_keys, _unknown_packs, _pack_problems(pack, declared)})

# The host lists these keys, since Rego cannot loop over data.policycheck from inside it.
_unknown_keys contains sprintf("policycheck: expected settings, found %s", [show(key)]) if {
	some key in data.policycheck.unknown_keys
}

_unknown_packs contains problem if {
	some pack, _ in data.policycheck.settings
	not pack in {"azure", "dockerfile", "kubernetes", "terraform"}
	problem := sprintf("policycheck.settings: expected azure, dockerfile, kubernetes or terraform, found %s", [show(pack)])
}

_pack_problems(pack, _) := set() if not pack in object.keys(_given)

_pack_problems(pack, _) := _object_problems(concat(".", ["policycheck.settings", pack]), given) if {
	given := _given[pack]
	not is_object(given)
}

_pack_problems(pack, declared) := {_problem(pack, declared, name, value) | some name, value in _given[pack]} if {
	is_object(_given[pack])
}

default _given := {}

_given := data.policycheck.settings

_object_problems(where, value) := {sprintf("%s: expected an object, found %s", [where, show(value)])}

_problem(pack, declared, name, _) := problem if {
	not declared[name]
	names := concat(", ", sort(object.keys(declared)))
	problem := sprintf("policycheck.settings.%s: expected one of %s, found %s", [pack, names, show(name)])
}

_problem(pack, declared, name, value) := problem if {
	type := declared[name].type
	not _has_type(type, value)
	problem := sprintf("policycheck.settings.%s.%s: expected %s, found %s", [pack, name, type, show(value)])
}

_has_type("true or false", value) if is_boolean(value)

_has_type("a list of strings", value) if {
	is_array(value)
	every item in value {
		is_string(item)
	}
}

_has_type("a list of ports", value) if {
	is_array(value)
	every item in value {
		is_number(item)
		item >= 0
		item <= 65535
	}
}

_has_type("a first and a last port", [first, final]) if {
	is_number(first)
	is_number(final)
	first <= final
}

_has_type("a quantity such as 4Gi", value) if quantity(value) > 0

_has_type(`a version in quotes such as "1.31"`, value) if regex.match(`^v?1\.\d+(\.\d+)?$`, value)

_has_type("an object of lists of strings", value) if {
	is_object(value)
	every items in value {
		is_array(items)
		every item in items {
			is_string(item)
		}
	}
}
