# Puts much of any input into messages, so that a difference in reading, ordering or printing values shows.
package echo

leaves := [[path, value] |
	walk(input, [path, value])
	not is_object(value)
	not is_array(value)
]

warn_shape contains sprintf("%s of %d leaves", [type_name(input), count(leaves)])

warn_keys contains sprintf("%v", [object.keys(input)])

warn_scalars contains sprintf("%v", [{value | some [_, value] in leaves; not is_string(value)}])

warn_first contains sprintf("%v", [array.slice(sort(leaves), 0, 20)])

warn_digest contains crypto.sha256(json.marshal(input))

warn_file contains data.conftest.file.name

deny_metadata contains {"msg": sprintf("%s %v", [input.kind, input.metadata]), "labels": input.metadata.labels}

deny_yaml contains yaml.marshal(input.metadata)

deny_containers contains sprintf("%s: %v", [container.name, [port | some port in container.ports]]) if {
	walk(input, [_, pod])
	some container in pod.containers
}

violation_changes contains sprintf("%s %v %v", [change.address, change.change.actions, names]) if {
	some change in input.resource_changes
	names := [name | some name, _ in change.change.after]
}

violation_instructions contains sprintf("%d %s %v %q", [i, step.Cmd, step.Flags, concat(" ", step.Value)]) if {
	some i, step in input
}

exception contains ["metadata", "yaml"] if input.kind == "Service"
