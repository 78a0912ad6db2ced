package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Images are more than a bare name
# description: >-
#   A name with no registry and no tag is usually one that Kustomize or Skaffold replaces. If nothing
#   does, the node pulls `latest` from Docker Hub.
# related_resources:
# - https://kubernetes.io/docs/concepts/containers/images/#image-names
# custom:
#   id: kubernetes.image-bare-name
#   severity: low
#   since: "0.1"
#   remediation: Check the output of `kustomize build` or `skaffold render`, or write the image in full.
warn contains kubernetes.finding(container, ["image"], msg) if {
	some container in kubernetes.containers
	_is_bare_name(container.value.image)
	msg := sprintf("expected an image with a version tag, found the bare name %q, which a later step must replace", [container.value.image])
}

_is_bare_name(reference) if {
	# Most images stop here, before the slower pattern.
	not contains(reference, ":")
	regex.match(`^[a-z0-9][a-z0-9._-]*$`, reference)
	reference != "auto"
	not reference in _docker_hub_images
}

# These names are pulled as they stand.
_docker_hub_images := {
	"alpine", "amazonlinux", "bash", "busybox", "caddy", "cassandra", "centos", "consul", "debian", "docker",
	"elasticsearch", "fedora", "fluentd", "ghost", "golang", "haproxy", "hello-world", "httpd", "influxdb", "mariadb",
	"memcached", "mongo", "mysql", "nats", "nginx", "node", "openjdk", "perl", "php", "postgres", "python", "rabbitmq",
	"redis", "registry", "ruby", "tomcat", "traefik", "ubuntu", "vault", "wordpress", "zookeeper",
}
