package main

import (
	"maps"
	"slices"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
)

var anyList = cty.List(cty.DynamicPseudoType)

var collectionFunctions = functionTable{
	"alltrue":   decidedBy(false),
	"anytrue":   decidedBy(true),
	"coalesce":  onAnyValues(1, -1, coalesce),
	"index":     onKnownValues(cty.Number, indexOf, cty.DynamicPseudoType, cty.DynamicPseudoType),
	"length":    onAnyValues(1, 1, length),
	"lookup":    onAnyValues(2, 3, lookup),
	"matchkeys": onKnownValues(cty.DynamicPseudoType, matchKeys, anyList, anyList, anyList),
	"one":       onAnyValues(1, 1, one),
	"sum":       onKnownValues(cty.Number, sum, cty.List(cty.Number)),
	"transpose": onKnownValues(cty.Map(cty.List(cty.String)), transpose, cty.Map(cty.List(cty.String))),
	"tobool":    conversionTo(cty.Bool),
	"tolist":    conversionTo(anyList),
	"tomap":     conversionTo(cty.Map(cty.DynamicPseudoType)),
	"tonumber":  conversionTo(cty.Number),
	"toset":     conversionTo(cty.Set(cty.DynamicPseudoType)),
	"tostring":  conversionTo(cty.String),
	"sensitive": onAnyValues(1, 1, func(arguments []cty.Value) (cty.Value, error) {
		return arguments[0].Mark(sensitive), nil
	}),
	"nonsensitive": onAnyValues(1, 1, func(arguments []cty.Value) (cty.Value, error) {
		value, _ := arguments[0].Unmark()
		return value, nil
	}),
	"issensitive": onAnyValues(1, 1, func(arguments []cty.Value) (cty.Value, error) {
		if !arguments[0].IsMarked() && !arguments[0].IsKnown() {
			return cty.UnknownVal(cty.Bool), nil
		}
		return cty.BoolVal(arguments[0].IsMarked()), nil
	}),
}

func conversionTo(wanted cty.Type) function.Function {
	return onAnyValues(1, 1, func(arguments []cty.Value) (cty.Value, error) { return convertTo(arguments[0], wanted) })
}

// decidedBy makes alltrue or anytrue, which one item settles however unknown the others are.
func decidedBy(decisive bool) function.Function {
	return function.New(&function.Spec{
		Params: []function.Parameter{{Type: cty.List(cty.Bool)}},
		Type:   function.StaticReturnType(cty.Bool),
		Impl: func(arguments []cty.Value, _ cty.Type) (cty.Value, error) {
			result := cty.BoolVal(!decisive)
			for _, item := range itemsOf(arguments[0]) {
				if !item.IsKnown() {
					result = cty.UnknownVal(cty.Bool)
				} else if item.RawEquals(cty.True) == decisive {
					return cty.BoolVal(decisive), nil
				}
			}
			return result, nil
		},
	})
}

// Unlike cty's, Terraform's coalesce also passes over empty strings.
func coalesce(arguments []cty.Value) (cty.Value, error) {
	types, marks := make([]cty.Type, len(arguments)), cty.NewValueMarks()
	for i, argument := range arguments {
		types[i] = argument.Type()
		maps.Copy(marks, argument.Marks())
	}
	common, _ := convert.UnifyUnsafe(types)
	if common == cty.NilType {
		return cty.NilVal, plainError("its arguments have different types")
	}
	for _, argument := range arguments {
		value, _ := convertedOrKept(argument, common).Unmark()
		if !value.IsKnown() {
			return cty.UnknownVal(common).WithMarks(marks), nil
		}
		if !value.IsNull() && !value.RawEquals(cty.StringVal("")) {
			return value.WithMarks(marks), nil
		}
	}
	return cty.NilVal, plainError("every argument is null or empty")
}

func indexOf(arguments []cty.Value) (cty.Value, error) {
	at := slices.IndexFunc(itemsOf(arguments[0]), func(item cty.Value) bool { return item.Equals(arguments[1]).True() })
	if at < 0 || arguments[0].Type().IsSetType() {
		return cty.NilVal, plainError("the list does not hold the value")
	}
	return cty.NumberIntVal(int64(at)), nil
}

func length(arguments []cty.Value) (cty.Value, error) {
	value := arguments[0]
	switch {
	case value.IsNull():
	case isOpen(value) || value.Type() == cty.DynamicPseudoType:
		return cty.UnknownVal(cty.Number).WithSameMarks(value), nil
	case value.Type() == cty.String:
		return stdlib.Strlen(value)
	case value.Type().IsObjectType():
		return cty.NumberIntVal(int64(len(value.Type().AttributeTypes()))).WithSameMarks(value), nil
	case value.Type().IsCollectionType() || value.Type().IsTupleType():
		return value.Length(), nil
	}
	return cty.NilVal, plainError("its argument is neither a string nor a collection")
}

func lookup(arguments []cty.Value) (cty.Value, error) {
	mapping, marks := arguments[0].Unmark()
	marked := func(value cty.Value) (cty.Value, error) {
		return value.WithMarks(marks).WithSameMarks(arguments[1]), nil
	}
	if !mapping.IsKnown() || !arguments[1].IsKnown() {
		return marked(cty.DynamicVal)
	}
	key, isText := textOf(arguments[1])
	switch {
	case !isMapping(mapping) || !isText:
		return cty.NilVal, plainError("it needs a map and a key")
	case hasMember(mapping, key) && mapping.Type().IsObjectType():
		return marked(mapping.GetAttr(key))
	case hasMember(mapping, key):
		return marked(mapping.Index(cty.StringVal(key)))
	case isOpen(mapping):
		return marked(cty.DynamicVal)
	case len(arguments) == 2:
		return cty.NilVal, plainError("the map does not have the key")
	case mapping.Type().IsMapType():
		return marked(convertedOrKept(arguments[2], mapping.Type().ElementType()))
	}
	return marked(arguments[2])
}

func matchKeys(arguments []cty.Value) (cty.Value, error) {
	values, keys := itemsOf(arguments[0]), itemsOf(arguments[1])
	if len(values) != len(keys) {
		return cty.NilVal, plainError("its first two lists differ in length")
	}
	var found []cty.Value
	wanted := itemsOf(convertedOrKept(arguments[2], arguments[1].Type()))
	for i, key := range keys {
		if slices.ContainsFunc(wanted, key.RawEquals) {
			found = append(found, values[i])
		}
	}
	if len(found) == 0 {
		return cty.ListValEmpty(arguments[0].Type().ElementType()), nil
	}
	return cty.ListVal(found), nil
}

func one(arguments []cty.Value) (cty.Value, error) {
	collection, marks := arguments[0].Unmark()
	if !collection.IsKnown() || isSequence(collection) && !collection.Length().IsKnown() {
		return cty.DynamicVal.WithMarks(marks), nil
	}
	items := itemsOf(arguments[0])
	if !isSequence(collection) || len(items) > 1 {
		return cty.NilVal, plainError("it needs a list of at most one item")
	}
	return append(items, cty.NullVal(cty.DynamicPseudoType))[0], nil
}

func sum(arguments []cty.Value) (cty.Value, error) {
	items, total := itemsOf(arguments[0]), cty.Zero
	if len(items) == 0 || slices.ContainsFunc(items, cty.Value.IsNull) {
		return cty.NilVal, plainError("it needs a list of numbers")
	}
	for _, item := range items {
		total = total.Add(item)
	}
	return total, nil
}

func transpose(arguments []cty.Value) (cty.Value, error) {
	members, keysByItem := membersOf(arguments[0]), map[string][]cty.Value{}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		for _, item := range itemsOf(members[key]) {
			keysByItem[item.AsString()] = append(keysByItem[item.AsString()], cty.StringVal(key))
		}
	}
	if len(keysByItem) == 0 {
		return cty.MapValEmpty(cty.List(cty.String)), nil
	}
	lists := map[string]cty.Value{}
	for item, keys := range keysByItem {
		lists[item] = cty.ListVal(keys)
	}
	return cty.MapVal(lists), nil
}
