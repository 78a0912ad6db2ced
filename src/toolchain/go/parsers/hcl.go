package main

import (
	"math/big"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/tmccombs/hcl2json/convert"
	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"

	"policycheck/hclparse"
)

// Numbers are printed in full, so 1e999999999 would never end.
const maxBinaryExponent = 1024

// A number with this many digits, before or after its point, is still within that range.
const mostPlainDigits = 300

func init() { register("hcl2", parseHCL) }

func parseHCL(input request) (parsed, error) {
	file, diagnostics := hclparse.Config([]byte(input.Text), "")
	if !diagnostics.HasErrors() && mayHoldExtremeNumber(input.Text) {
		diagnostics = hclsyntax.VisitAll(file.Body.(*hclsyntax.Body), refuseExtremeNumber)
	}
	if diagnostics.HasErrors() {
		first, line := diagnostics[0], 0
		if first.Subject != nil {
			line = first.Subject.Start.Line
		}
		return parsed{}, problem(strings.ToLower(beforeQuotation(first.Summary)), line)
	}
	value, err := convert.ConvertFile(file, convert.Options{})
	if err != nil {
		return parsed{}, problem("it has no JSON form; blocks of one type must have the same number of labels", 0)
	}
	return asJSON(withPlainLiterals(value))
}

// withPlainLiterals changes the converted value in place. cty prints even a small integer by way of hundreds of digits.
func withPlainLiterals(value any) any {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			value[key] = withPlainLiterals(member)
		}
	case []any:
		for i, member := range value {
			value[i] = withPlainLiterals(member)
		}
	case ctyjson.SimpleJSONValue:
		if value.Type() == cty.Number && !value.IsNull() {
			// An integer cannot keep the sign of -0, so that is left to cty.
			if integer, accuracy := value.AsBigFloat().Int64(); accuracy == big.Exact && (integer != 0 || !value.AsBigFloat().Signbit()) {
				return integer
			}
		}
	}
	return value
}

// Only an exponent or hundreds of digits make a number extreme, and this search is quicker than a walk of the syntax.
func mayHoldExtremeNumber(text string) bool {
	digits := 0
	for i := range len(text) {
		switch character := text[i]; {
		case character >= '0' && character <= '9' || character == '.':
			digits++
		case digits > 0 && character|0x20 == 'e' && i+1 < len(text) && strings.IndexByte("+-0123456789", text[i+1]) >= 0:
			return true
		default:
			digits = 0
		}
		if digits > mostPlainDigits {
			return true
		}
	}
	return false
}

func refuseExtremeNumber(node hclsyntax.Node) hcl.Diagnostics {
	literal, isLiteral := node.(*hclsyntax.LiteralValueExpr)
	if !isLiteral || literal.Val.Type() != cty.Number {
		return nil
	}
	if exponent := literal.Val.AsBigFloat().MantExp(nil); max(exponent, -exponent) <= maxBinaryExponent {
		return nil
	}
	return hcl.Diagnostics{{Severity: hcl.DiagError, Summary: "a number is out of range", Subject: &literal.SrcRange}}
}
