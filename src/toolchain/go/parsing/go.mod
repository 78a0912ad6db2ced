module policycheck/parsing

go 1.26.0

require policycheck/abi v0.0.0

replace policycheck/abi => ../abi
