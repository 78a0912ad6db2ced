module policycheck/parsers

go 1.26.0

require (
	github.com/BurntSushi/toml v1.6.0
	github.com/go-ini/ini v1.67.0
	github.com/hashicorp/hcl/v2 v2.23.0
	github.com/subosito/gotenv v1.6.0
	github.com/tmccombs/hcl2json v0.6.7
	github.com/zclconf/go-cty v1.16.2
	go.yaml.in/yaml/v2 v2.4.4
	go.yaml.in/yaml/v3 v3.0.5
	policycheck/abi v0.0.0
	policycheck/hclparse v0.0.0
	sigs.k8s.io/yaml v1.6.0
)

require (
	github.com/agext/levenshtein v1.2.3 // indirect
	github.com/apparentlymart/go-textseg/v15 v15.0.0 // indirect
	github.com/mitchellh/go-wordwrap v1.0.1 // indirect
	golang.org/x/mod v0.41.0 // indirect
	golang.org/x/sync v0.23.0 // indirect
	golang.org/x/text v0.42.0 // indirect
	golang.org/x/tools v0.49.0 // indirect
	policycheck/parsing v0.0.0
)

replace policycheck/abi => ../abi

replace policycheck/hclparse => ../hclparse

replace policycheck/parsing => ../parsing
