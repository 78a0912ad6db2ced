package main

import (
	"fmt"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"policycheck/abi"
)

// The host sets the limits, and watches time and memory itself.
type limits struct {
	ModuleDepth int `json:"moduleDepth"`
	ModuleCalls int `json:"moduleCalls"`
	// Instances counts resources, modules and dynamic blocks together.
	Instances int `json:"instances"`
	// Values and Bytes bound any one value, and the whole plan.
	Values int `json:"values"`
	Bytes  int `json:"bytes"`
}

// Numbers are printed in full, so 1e999999999 would never end.
const maxBinaryExponent = 1024

func pastLimit(place hcl.Range, format string, arguments ...any) error {
	return abi.Problems{problemAt("limit", place, fmt.Sprintf(format, arguments...))}
}

func (run *evaluation) tooLarge(place hcl.Range) error {
	return pastLimit(place, "this evaluates to more than the limit of %d values or %d MB", run.Limits.Values, run.Limits.Bytes>>20)
}

func (run *evaluation) refuse(reason error) {
	if run.refusal == nil {
		run.refusal = reason
	}
}

// admit counts instances before they are made, and tells whether they may be.
func (run *evaluation) admit(count int, place hcl.Range) bool {
	if run.instances += count; run.instances > run.Limits.Instances {
		run.refuse(pastLimit(place, "the root module has more than the limit of %d instances", run.Limits.Instances))
	}
	return run.refusal == nil
}

// bounded stops values that double at each step, which cost nothing until something walks them.
func (run *evaluation) bounded(value cty.Value, place hcl.Range) cty.Value {
	left := run.Limits
	if left.spend(value) {
		return value
	}
	run.refuse(run.tooLarge(place))
	return cty.DynamicVal
}

func (left *limits) spend(marked cty.Value) bool {
	value, _ := marked.Unmark()
	left.Values--
	switch {
	case !isSet(value):
	case value.Type() == cty.String:
		left.Bytes -= len(value.AsString())
	case value.Type() == cty.Number:
		return !isExtreme(value) && left.Values >= 0
	case value.CanIterateElements():
		for elements := value.ElementIterator(); elements.Next(); {
			if _, element := elements.Element(); !left.spend(element) {
				return false
			}
		}
	}
	return left.Values >= 0 && left.Bytes >= 0
}

func isExtreme(number cty.Value) bool {
	exponent := number.AsBigFloat().MantExp(nil)
	return max(exponent, -exponent) > maxBinaryExponent
}
