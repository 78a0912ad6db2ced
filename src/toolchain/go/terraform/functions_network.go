package main

import (
	"math/big"
	"net"

	"github.com/apparentlymart/go-cidr/cidr"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

var networkFunctions = functionTable{
	"cidrhost":    onKnownValues(cty.String, ofNetwork(hostIn), cty.String, cty.Number),
	"cidrnetmask": onKnownValues(cty.String, ofNetwork(maskOf), cty.String),
	"cidrsubnet":  onKnownValues(cty.String, ofNetwork(subnetOf), cty.String, cty.Number, cty.Number),
	"cidrsubnets": function.New(&function.Spec{
		Params:   []function.Parameter{{Type: cty.String}},
		VarParam: &function.Parameter{Type: cty.Number},
		Type:     function.StaticReturnType(cty.List(cty.String)),
		Impl:     whenKnown(ofNetwork(consecutiveSubnets)),
	}),
}

// ofNetwork makes a function of a network and some whole numbers.
func ofNetwork(implement func(*net.IPNet, []*big.Int) (cty.Value, error)) implementation {
	return func(arguments []cty.Value) (cty.Value, error) {
		_, network, err := net.ParseCIDR(arguments[0].AsString())
		if err != nil {
			return cty.NilVal, plainError("its first argument is not a network")
		}
		var numbers []*big.Int
		for _, argument := range arguments[1:] {
			if !argument.AsBigFloat().IsInt() {
				return cty.NilVal, plainError("it needs whole numbers")
			}
			whole, _ := argument.AsBigFloat().Int(nil)
			numbers = append(numbers, whole)
		}
		return implement(network, numbers)
	}
}

func hostIn(network *net.IPNet, numbers []*big.Int) (cty.Value, error) {
	host, err := cidr.HostBig(network, numbers[0])
	return cty.StringVal(host.String()), err
}

func maskOf(network *net.IPNet, _ []*big.Int) (cty.Value, error) {
	if network.IP.To4() == nil {
		return cty.NilVal, plainError("only an IPv4 network has a netmask")
	}
	return cty.StringVal(net.IP(network.Mask).String()), nil
}

func subnetOf(network *net.IPNet, numbers []*big.Int) (cty.Value, error) {
	subnet, err := cidr.SubnetBig(network, int(numbers[0].Int64()), numbers[1])
	return cty.StringVal(subnet.String()), err
}

// Each subnet starts at the first free address that is a multiple of its size.
func consecutiveSubnets(network *net.IPNet, addedBits []*big.Int) (cty.Value, error) {
	if len(addedBits) == 0 {
		return cty.ListValEmpty(cty.String), nil
	}
	prefix, width := network.Mask.Size()
	var subnets []cty.Value
	used := new(big.Int)
	for _, added := range addedBits {
		bits := int(added.Int64())
		if bits < 1 || prefix+bits > width {
			return cty.NilVal, plainError("a subnet does not fit in the network")
		}
		size := new(big.Int).Lsh(big.NewInt(1), uint(width-prefix-bits))
		number, remainder := new(big.Int).QuoRem(used, size, new(big.Int))
		number.Add(number, big.NewInt(int64(remainder.Sign())))
		used.Mul(number, size).Add(used, size)
		subnet, err := subnetOf(network, []*big.Int{added, number})
		if err != nil {
			return cty.NilVal, err
		}
		subnets = append(subnets, subnet)
	}
	return cty.ListVal(subnets), nil
}
