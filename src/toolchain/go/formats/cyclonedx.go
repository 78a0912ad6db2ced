package main

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/CycloneDX/cyclonedx-go"

	"policycheck/parsing"
)

func init() { parsing.Register("cyclonedx", parseCycloneDX) }

// JSON is given as it is written, once it is known to fit the specification's types. XML is given in JSON's shape.
func parseCycloneDX(input parsing.Request) (parsing.Parsed, error) {
	var bom cyclonedx.BOM
	if !strings.HasPrefix(strings.TrimSpace(input.Text), "<") {
		err := json.Unmarshal([]byte(input.Text), &bom)
		var mismatch *json.UnmarshalTypeError
		if errors.As(err, &mismatch) && mismatch.Field != "" {
			return parsing.Parsed{}, parsing.Problem(mismatch.Field+" has the wrong type", 0)
		}
		if err != nil {
			return parsing.Parsed{}, parsing.Problem("expected a bill of materials of a known specVersion, as JSON or XML", 0)
		}
		return parsing.Parsed{JSON: input.Text}, nil
	}
	decoder := xml.NewDecoder(strings.NewReader(input.Text))
	// The host has decoded the text already, whatever its declaration says.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	if err := decoder.Decode(&bom); err != nil {
		line, _ := decoder.InputPos()
		return parsing.Parsed{}, parsing.Problem("expected a well-formed <bom> element", line)
	}
	return parsing.AsJSON(bom)
}
