package policycheck.packs.terraform

import data.policycheck.private
import data.policycheck.terraform

# Finds the block that declares a resource. Addresses under `configuration` have no module prefix and no index.
_block(resource) := _blocks[resource.plan][_module_names[resource.module]][concat(".", [resource.type, resource.name])]

_module_instances contains resource.module if some resource in terraform.changes

# From `module.a["x.y"].module.b[0]` to "a.b".
_module_names[instance] := concat(".", names) if {
	some instance in _module_instances
	matches := regex.find_all_string_submatch_n(`module\.([^.\[]+)(?:\["(?:[^"\\]|\\.)*"\])?`, instance, -1)
	names := [match[1] | some match in matches]
}

_modules contains [resource.plan, _module_names[resource.module]] if some resource in terraform.changes

_blocks[plan][module][block.address] := block if {
	some [plan, module] in _modules
	path := [key | some name in split(module, "."); name != ""; some key in ["module_calls", name, "module"]]
	declared := object.get(private.documents[plan].value.configuration.root_module, array.concat(path, ["resources"]), [])
	some block in declared
}

# Providers fill in many attributes that the author left out. Only the configuration tells the two apart.
_is_left_out(resource, attribute) if {
	block := _block(resource)
	not block.expressions[attribute]
}

# Whether the author set the attribute to something that is unknown until apply.
_is_pending(resource, attribute) if {
	terraform.is_unknown(resource, [attribute])
	not _is_left_out(resource, attribute)
}

# A resource repeats what a separate one gave it, such as a bucket's policy, even while the plan corrects that.
_is_carried_over(resource, attribute) if {
	resource.before[attribute] == resource.values[attribute]
	_is_left_out(resource, attribute)
}

# Like `_is_left_out`, for the part of a nested path that is unknown. The configuration omits dynamic blocks and may
# order others differently, so it speaks only for a block that is written once.
_is_left_out_at(resource, path) if {
	depth := min([i | some i, _ in path; object.get(resource.unknown, array.slice(path, 0, i + 1), false) == true])
	expressions := _block(resource).expressions
	parent := object.get(expressions, array.slice(path, 0, depth), null)
	is_object(parent)
	not parent[path[depth]]
	every i, step in array.slice(path, 0, depth) {
		_is_only_block(expressions, path, i, step)
	}
}

# A block with no arguments has no expressions.
_is_left_out_at(resource, _) if {
	block := _block(resource)
	not block.expressions
	not resource.unknown == true
}

_is_only_block(_, _, _, step) if is_string(step)

_is_only_block(expressions, path, i, 0) if count(object.get(expressions, array.slice(path, 0, i), [])) == 1

_is_written(resource, path) if object.get(_block(resource).expressions, path, null) != null
