package policycheck.yaml_checks

import data.policycheck.private

# Whether a value meets a condition. With `fold`, case is ignored.
_meets(found, condition, fold) := condition.negated == false if {
	_passes(condition.test, found, condition.value, fold)
} else := condition.negated

_passes("among", found, values, fold) if {
	some value in values
	_same(found, value, fold)
}

_passes("matches", found, pattern, fold) if {
	type_name(found) in {"string", "number", "boolean"}
	regex.match(concat("", [{true: "(?i)", false: ""}[fold], pattern]), private.text(found))
}

_passes("contains", found, value, fold) if {
	is_array(found)
	some item in found
	_same(item, value, fold)
}

_passes("contains", found, value, fold) if contains(_folded(found, fold), _folded(private.text(value), fold))

_passes("contains", found, value, fold) if {
	is_object(found)
	some key, _ in found
	_same(key, value, fold)
}

_passes("ordered", found, bound, _) if _order(_rank(bound.scale, found), _limit(bound)) in bound.orders

_limit(bound) := bound.limit if {
	is_number(bound.limit)
} else := _rank(bound.scale, bound.limit)

_same(a, b, _) if a == b

_same(a, b, true) if lower(a) == lower(b)

# Tags, labels and ports are text, while YAML reads an unquoted `yes` or `22` as a boolean or a number.
_same(a, b, _) if _spells(a, b)

_same(a, b, _) if _spells(b, a)

_spells(text, true) if lower(text) in {"true", "yes", "y", "on"}

_spells(text, false) if lower(text) in {"false", "no", "n", "off"}

_spells(text, number) if {
	is_string(text)
	is_number(number)
	regex.match(`^-?\d+(\.\d+)?$`, text)
	to_number(text) == number
}

_folded(text, true) := lower(text)

_folded(text, false) := text if is_string(text)

_order(a, b) := "less" if {
	a < b
} else := "greater" if {
	a > b
} else := "equal"

# Where a value lies on a scale. Undefined if it is not on it.
_rank("quantity", value) := private.quantity(value)

_rank("version", value) := array.slice(array.concat(numbers, [0, 0, 0]), 0, 4) if {
	digits := regex.find_all_string_submatch_n(`^v?(\d+(?:\.\d+)*)(?:[-+].*)?$`, private.text(value), 1)[0][1]
	numbers := [to_number(concat("", [part, ".0"])) | some part in split(digits, ".")]
}

_rank("time", value) := time.parse_rfc3339_ns(concat("", [value, "T00:00:00Z"])) if {
	count(value) == 10
} else := time.parse_rfc3339_ns(value)

_rank("count", value) := 0 if {
	value == null
} else := count(value) if {
	type_name(value) in {"array", "object"}
}
