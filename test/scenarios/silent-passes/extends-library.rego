package policycheck.kubernetes

mine := 1
