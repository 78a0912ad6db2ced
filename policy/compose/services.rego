package policycheck.packs.compose

import data.policycheck.private

_services := [{"name": name, "value": service, "path": array.concat(document.path, ["services", name])} |
	some document in private.documents
	not document.value.apiVersion
	is_object(document.value.services)
	some name, service in document.value.services
	is_object(service)
]

_finding(service, path, message) := private.finding(concat(" ", ["service", service.name]), array.concat(service.path, path), message)

# A value with the defaults of its variables filled in, as `${TAG:-latest}` is when nothing sets TAG.
_with_defaults(value) := regex.replace(private.text(value), `\$\{\w+:?-([^${}]*)\}`, "$1")
