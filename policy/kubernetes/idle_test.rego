package policycheck.packs.kubernetes_test

import data.policycheck.packs.kubernetes

test_rules_on_pods_are_idle_without_one if {
	"kubernetes.privileged" in kubernetes.idle with input as _object("v1", "Service", {})
	not "kubernetes.privileged" in kubernetes.idle with input as _pod({})
}

test_rules_on_a_kind_are_idle_without_it if {
	"kubernetes.node-port-range" in kubernetes.idle with input as _pod({})
	not "kubernetes.node-port-range" in kubernetes.idle with input as _object("v1", "Service", {})
}

test_a_rule_is_idle_until_its_setting_turns_it_on if {
	"kubernetes.required-labels" in kubernetes.idle with input as _pod({})
	not "kubernetes.required-labels" in kubernetes.idle with input as _pod({})
		with data.policycheck.settings as {"kubernetes": {"required_labels": ["team"]}}
}

test_a_rule_across_files_is_idle_on_one if {
	"kubernetes.network-policy" in kubernetes.idle with input as _pod({})
	not "kubernetes.network-policy" in kubernetes.idle with input as _combined([_pod({})])
}
