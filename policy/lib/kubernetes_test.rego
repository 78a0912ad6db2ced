package policycheck.kubernetes_test

import data.policycheck.kubernetes

_template := {"spec": {"containers": [{"name": "app"}]}}

test_every_workload_has_a_pod if {
	every kind in ["DaemonSet", "Deployment", "DeploymentConfig", "Job", "ReplicaSet", "ReplicationController", "Rollout", "StatefulSet"] {
		containers := kubernetes.containers with input as {"apiVersion": "v1", "kind": kind, "spec": {"template": _template}}
		[container.path | some container in containers] == [["spec", "template", "spec", "containers", 0]]
	}
}

test_lists_are_opened_and_paths_kept if {
	job := {
		"apiVersion": "batch/v1",
		"kind": "CronJob",
		"metadata": {"namespace": "shop", "generateName": "report-"},
		"spec": {"jobTemplate": {"spec": {"template": _template}}},
	}
	list := {"apiVersion": "v1", "kind": "List", "items": [job, {"kind": "PodList", "items": [_template]}]}
	containers := kubernetes.containers with input as list
	[kubernetes.finding(container, ["image"], "no") | some container in containers] == [
		{
			"msg": "CronJob/shop/report- container app: no",
			"path": ["items", 0, "spec", "jobTemplate", "spec", "template", "spec", "containers", 0, "image"],
		},
		{"msg": "Pod container app: no", "path": ["items", 1, "items", 0, "spec", "containers", 0, "image"]},
	]
}

test_objects_of_a_kind if {
	list := {"apiVersion": "v1", "kind": "List", "items": [{"kind": "Service", "metadata": {"name": 7}}, {"kind": "Secret"}]}
	services := kubernetes.objects_of("Service") with input as list
	[service.name | some service in services] == ["7"]
}

test_image_parts if {
	every reference, parts in {
		"nginx": ["docker.io", "library/nginx", "", ""],
		"index.docker.io/shop/web:1": ["docker.io", "shop/web", "1", ""],
		"localhost/web": ["localhost", "web", "", ""],
		"hub:5000/a/web:1@sha256:abc": ["hub:5000", "a/web", "1", "sha256:abc"],
	} {
		kubernetes.image(reference) == {"registry": parts[0], "repository": parts[1], "tag": parts[2], "digest": parts[3]}
	}
}

test_quantities if {
	[kubernetes.quantity(value) | some value in ["500m", "1Ki", "2M", "1e3", 3, "1GB", "", null]] == [0.5, 1024, 2000000, 1000, 3]
}
