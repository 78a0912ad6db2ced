// The path lies beneath CUE's so that cue.go may import its runtime, which is internal.
module cuelang.org/go/policycheck/formats

go 1.26.0

require (
	cuelang.org/go v0.17.1
	github.com/CycloneDX/cyclonedx-go v0.12.0
	github.com/KeisukeYamashita/go-vcl v0.4.0
	github.com/albertocavalcante/groovy-parser-go v0.0.0-20260218103838-adf14fa75938
	github.com/bufbuild/protocompile v0.6.0
	github.com/go-akka/configuration v0.0.0-20200606091224-a002c0330665
	github.com/google/go-jsonnet v0.22.0
	github.com/hashicorp/hcl v1.0.0
	github.com/hmarr/codeowners v1.2.1
	github.com/spdx/tools-golang v0.5.7
	github.com/tufanbarisyildirim/gonginx v0.0.0-20260220081509-8e17ce617db3
	google.golang.org/protobuf v1.36.12
	olympos.io/encoding/edn v0.0.0-20201019073823-d3554ca0b0a3
	policycheck/abi v0.0.0
)

require (
	github.com/anchore/go-struct-converter v0.1.0 // indirect
	github.com/cockroachdb/apd/v3 v3.2.3 // indirect
	github.com/google/uuid v1.6.0 // indirect
	github.com/pelletier/go-toml/v2 v2.3.1 // indirect
	go.yaml.in/yaml/v2 v2.4.2 // indirect
	go.yaml.in/yaml/v3 v3.0.5 // indirect
	golang.org/x/crypto v0.53.0 // indirect
	golang.org/x/net v0.56.0 // indirect
	golang.org/x/sys v0.46.0 // indirect
	golang.org/x/text v0.38.0 // indirect
	policycheck/parsing v0.0.0
	sigs.k8s.io/yaml v1.6.0 // indirect
)

replace policycheck/abi => ../abi

replace policycheck/parsing => ../parsing
