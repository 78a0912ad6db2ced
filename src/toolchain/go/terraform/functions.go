package main

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2/ext/tryfunc"
	ctyyaml "github.com/zclconf/go-cty-yaml"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
)

type functionTable = map[string]function.Function

// unknownFunction takes the place of every function that is not here: a provider's, a newer Terraform's, and those
// that differ from run to run, such as timestamp and uuid.
const unknownFunction = "an unknown function"

// Types are written as calls too, and must keep their names.
var typeConstructors = []string{"list", "map", "set", "object", "tuple", "optional"}

var libraryFunctions = functionTable{
	"abs": stdlib.AbsoluteFunc, "can": tryfunc.CanFunc, "ceil": stdlib.CeilFunc, "chomp": stdlib.ChompFunc,
	"chunklist": stdlib.ChunklistFunc, "coalescelist": stdlib.CoalesceListFunc, "compact": stdlib.CompactFunc,
	"concat": stdlib.ConcatFunc, "contains": stdlib.ContainsFunc, "csvdecode": stdlib.CSVDecodeFunc,
	"distinct": stdlib.DistinctFunc, "element": stdlib.ElementFunc, "flatten": stdlib.FlattenFunc, "floor": stdlib.FloorFunc,
	"format": stdlib.FormatFunc, "formatdate": stdlib.FormatDateFunc, "formatlist": stdlib.FormatListFunc,
	"indent": stdlib.IndentFunc, "join": stdlib.JoinFunc, "jsondecode": stdlib.JSONDecodeFunc,
	"jsonencode": stdlib.JSONEncodeFunc, "keys": unlessOpen(stdlib.KeysFunc), "log": stdlib.LogFunc, "lower": stdlib.LowerFunc,
	"max": stdlib.MaxFunc, "merge": stdlib.MergeFunc, "min": stdlib.MinFunc, "parseint": stdlib.ParseIntFunc,
	"pow": stdlib.PowFunc, "range": stdlib.RangeFunc, "regex": stdlib.RegexFunc, "regexall": stdlib.RegexAllFunc,
	"reverse": stdlib.ReverseListFunc, "setintersection": stdlib.SetIntersectionFunc, "setproduct": stdlib.SetProductFunc,
	"setsubtract": stdlib.SetSubtractFunc, "setunion": stdlib.SetUnionFunc, "signum": stdlib.SignumFunc,
	"slice": stdlib.SliceFunc, "sort": stdlib.SortFunc, "split": stdlib.SplitFunc, "strrev": stdlib.ReverseFunc,
	"substr": stdlib.SubstrFunc, "timeadd": stdlib.TimeAddFunc, "title": stdlib.TitleFunc, "trim": stdlib.TrimFunc,
	"trimprefix": stdlib.TrimPrefixFunc, "trimspace": stdlib.TrimSpaceFunc, "trimsuffix": stdlib.TrimSuffixFunc,
	"try": tryfunc.TryFunc, "upper": stdlib.UpperFunc, "values": unlessOpen(stdlib.ValuesFunc),
	"yamldecode": ctyyaml.YAMLDecodeFunc, "yamlencode": ctyyaml.YAMLEncodeFunc, "zipmap": stdlib.ZipmapFunc,
}

func (run *evaluation) allFunctions() functionTable {
	all := functionTable{
		unknownFunction: onAnyValues(0, -1, func([]cty.Value) (cty.Value, error) { return cty.DynamicVal, nil }),
	}
	for _, table := range []functionTable{libraryFunctions, collectionFunctions, textFunctions(), networkFunctions, run.fileFunctions()} {
		maps.Copy(all, table)
	}
	return all
}

type implementation func(arguments []cty.Value) (cty.Value, error)

// onKnownValues makes a function whose result is unknown unless every argument is wholly known, and is sensitive if
// any argument is.
func onKnownValues(result cty.Type, implement implementation, parameters ...cty.Type) function.Function {
	spec := &function.Spec{Type: function.StaticReturnType(result), Impl: whenKnown(implement)}
	for _, parameter := range parameters {
		spec.Params = append(spec.Params, function.Parameter{Type: parameter})
	}
	if result != cty.DynamicPseudoType {
		spec.RefineResult = (*cty.RefinementBuilder).NotNull
	}
	return function.New(spec)
}

func whenKnown(implement implementation) function.ImplFunc {
	return func(arguments []cty.Value, result cty.Type) (cty.Value, error) {
		if !cty.TupleVal(arguments).IsWhollyKnown() {
			return cty.UnknownVal(result), nil
		}
		return implement(arguments)
	}
}

// onAnyValues makes a function that deals with unknown, null and sensitive arguments itself. A most of -1 is no limit.
func onAnyValues(least, most int, implement implementation) function.Function {
	return function.New(&function.Spec{
		VarParam: &function.Parameter{
			Type: cty.DynamicPseudoType, AllowUnknown: true, AllowNull: true, AllowMarked: true, AllowDynamicType: true,
		},
		Type: function.StaticReturnType(cty.DynamicPseudoType),
		Impl: func(arguments []cty.Value, _ cty.Type) (cty.Value, error) {
			if len(arguments) < least || most >= 0 && len(arguments) > most {
				return cty.NilVal, plainError("it has the wrong number of arguments")
			}
			return implement(arguments)
		},
	})
}

// unlessOpen guards a function that lists an object's members, since an open object has more than are known.
func unlessOpen(listing function.Function) function.Function {
	return onAnyValues(1, 1, func(arguments []cty.Value) (cty.Value, error) {
		if isOpen(arguments[0]) {
			return cty.DynamicVal, nil
		}
		return listing.Call(arguments)
	})
}

// knownFunctions is set in init, because the functions themselves lead back to isFunction through templatefile.
var knownFunctions functionTable

func init() { knownFunctions = new(evaluation).allFunctions() }

func isFunction(name string) bool {
	_, isKnown := knownFunctions[name]
	return isKnown || slices.Contains(typeConstructors, name)
}
