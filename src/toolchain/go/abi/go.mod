module policycheck/abi

go 1.26.0
