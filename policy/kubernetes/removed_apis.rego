package policycheck.packs.kubernetes

import data.policycheck.kubernetes

# METADATA
# title: Objects use an API version that is still served
# description: >-
#   A cluster refuses an object whose API version it has removed. With `version` set, later removals are
#   not reported.
# related_resources:
# - https://kubernetes.io/docs/reference/using-api/deprecation-guide/
# custom:
#   id: kubernetes.removed-api
#   severity: high
#   since: "0.1"
#   remediation: Move to the API version in the message. Some fields change with it.
deny contains kubernetes.finding(subject, ["apiVersion"], msg) if {
	some subject in kubernetes.objects

	# Most objects stop here, before the table is built.
	not endswith(subject.api_version, "v1")
	some [kinds, minor, successor] in _removed_apis[subject.api_version]
	subject.kind in kinds
	not _is_before(minor)
	msg := sprintf("expected %s, found %s, which Kubernetes 1.%d removed", [successor, subject.api_version, minor])
}

_is_before(minor) if to_number(split(_settings.version, ".")[1]) < minor

_workloads := ["DaemonSet", "Deployment", "ReplicaSet", "StatefulSet"]

_admission_policies := ["ValidatingAdmissionPolicy", "ValidatingAdmissionPolicyBinding"]

_flow_control := ["FlowSchema", "PriorityLevelConfiguration"]

# For each API version: the kinds, the minor release that removed them, and what to use.
_removed_apis := {
	"admissionregistration.k8s.io/v1alpha1": [[_admission_policies, 32, "admissionregistration.k8s.io/v1"]],
	"admissionregistration.k8s.io/v1beta1": [
		[["MutatingWebhookConfiguration", "ValidatingWebhookConfiguration"], 22, "admissionregistration.k8s.io/v1"],
		[_admission_policies, 34, "admissionregistration.k8s.io/v1"],
	],
	"apiextensions.k8s.io/v1beta1": [[["CustomResourceDefinition"], 22, "apiextensions.k8s.io/v1"]],
	"apiregistration.k8s.io/v1beta1": [[["APIService"], 22, "apiregistration.k8s.io/v1"]],
	"apps/v1beta1": [[_workloads, 16, "apps/v1"]],
	"apps/v1beta2": [[_workloads, 16, "apps/v1"]],
	"authentication.k8s.io/v1alpha1": [[["SelfSubjectReview"], 32, "authentication.k8s.io/v1"]],
	"authentication.k8s.io/v1beta1": [
		[["SelfSubjectReview"], 33, "authentication.k8s.io/v1"],
		[["TokenReview"], 22, "authentication.k8s.io/v1"],
	],
	"authorization.k8s.io/v1beta1": [[
		["LocalSubjectAccessReview", "SelfSubjectAccessReview", "SelfSubjectRulesReview", "SubjectAccessReview"],
		22, "authorization.k8s.io/v1",
	]],
	"autoscaling/v2beta1": [[["HorizontalPodAutoscaler"], 25, "autoscaling/v2"]],
	"autoscaling/v2beta2": [[["HorizontalPodAutoscaler"], 26, "autoscaling/v2"]],
	"batch/v1beta1": [[["CronJob"], 25, "batch/v1"]],
	"certificates.k8s.io/v1alpha1": [[["ClusterTrustBundle"], 37, "certificates.k8s.io/v1"]],
	"certificates.k8s.io/v1beta1": [[["CertificateSigningRequest"], 22, "certificates.k8s.io/v1"]],
	"coordination.k8s.io/v1beta1": [[["Lease"], 22, "coordination.k8s.io/v1"]],
	"discovery.k8s.io/v1beta1": [[["EndpointSlice"], 25, "discovery.k8s.io/v1"]],
	"events.k8s.io/v1beta1": [[["Event"], 25, "events.k8s.io/v1"]],
	"extensions/v1beta1": [
		[_workloads, 16, "apps/v1"],
		[["Ingress"], 22, "networking.k8s.io/v1"],
		[["NetworkPolicy"], 16, "networking.k8s.io/v1"],
		[["PodSecurityPolicy"], 16, "Pod Security Admission"],
	],
	"flowcontrol.apiserver.k8s.io/v1beta1": [[_flow_control, 26, "flowcontrol.apiserver.k8s.io/v1"]],
	"flowcontrol.apiserver.k8s.io/v1beta2": [[_flow_control, 29, "flowcontrol.apiserver.k8s.io/v1"]],
	"flowcontrol.apiserver.k8s.io/v1beta3": [[_flow_control, 32, "flowcontrol.apiserver.k8s.io/v1"]],
	"networking.k8s.io/v1beta1": [
		[["Ingress", "IngressClass"], 22, "networking.k8s.io/v1"],
		[["IPAddress", "ServiceCIDR"], 37, "networking.k8s.io/v1"],
	],
	"node.k8s.io/v1beta1": [[["RuntimeClass"], 25, "node.k8s.io/v1"]],
	"policy/v1beta1": [
		[["PodDisruptionBudget"], 25, "policy/v1"],
		[["PodSecurityPolicy"], 25, "Pod Security Admission"],
	],
	"rbac.authorization.k8s.io/v1beta1": [[
		["ClusterRole", "ClusterRoleBinding", "Role", "RoleBinding"],
		22, "rbac.authorization.k8s.io/v1",
	]],
	"scheduling.k8s.io/v1beta1": [[["PriorityClass"], 22, "scheduling.k8s.io/v1"]],
	"storage.k8s.io/v1alpha1": [[["VolumeAttributesClass"], 35, "storage.k8s.io/v1"]],
	"storage.k8s.io/v1beta1": [
		[["CSIDriver", "CSINode", "StorageClass", "VolumeAttachment"], 22, "storage.k8s.io/v1"],
		[["CSIStorageCapacity"], 27, "storage.k8s.io/v1"],
		[["VolumeAttributesClass"], 37, "storage.k8s.io/v1"],
	],
}
