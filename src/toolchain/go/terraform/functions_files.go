package main

import (
	"encoding/base64"
	"path"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

// A template may call templatefile, and one that calls itself must end.
const maxTemplateDepth = 32

func (run *evaluation) fileFunctions() functionTable {
	table := functionTable{
		"abspath": ofText(func(name string) string {
			if isAbsolute(name) {
				return path.Clean(name)
			}
			return path.Join(run.AbsoluteFolder, name)
		}),
		"file":           run.ofFile(validText),
		"filebase64":     run.ofFile(encodedWith(base64.StdEncoding.EncodeToString)),
		"fileexists":     onKnownValues(cty.Bool, run.fileExists, cty.String),
		"fileset":        onKnownValues(cty.Set(cty.String), run.fileSet, cty.String, cty.String),
		"templatefile":   onAnyValues(2, 2, run.templateFile),
		"templatestring": onAnyValues(2, 2, func(arguments []cty.Value) (cty.Value, error) { return run.template(arguments[0], arguments[1]) }),
	}
	for name, compute := range digests {
		table["file"+name] = run.ofFile(encodedWith(compute))
	}
	return table
}

func encodedWith(encode func([]byte) string) func([]byte) (cty.Value, error) {
	return func(content []byte) (cty.Value, error) { return cty.StringVal(encode(content)), nil }
}

func (run *evaluation) askAbout(what, name string) answer {
	if strings.HasPrefix(name, "~") {
		return answer{Outside: true}
	}
	return ask(question{Ask: what, Path: run.fromRoot(name)})
}

func (run *evaluation) ofFile(read func([]byte) (cty.Value, error)) function.Function {
	return onKnownValues(cty.String, func(arguments []cty.Value) (cty.Value, error) {
		file := run.askAbout("bytes", arguments[0].AsString())
		if file.Outside {
			return cty.UnknownVal(cty.String), nil
		}
		if file.Failure != "" {
			return cty.NilVal, plainError(file.Failure)
		}
		return read(file.Bytes)
	}, cty.String)
}

func (run *evaluation) fileExists(arguments []cty.Value) (cty.Value, error) {
	file := run.askAbout("exists", arguments[0].AsString())
	if file.Outside {
		return cty.UnknownVal(cty.Bool), nil
	}
	return cty.BoolVal(file.Failure == ""), nil
}

func (run *evaluation) fileSet(arguments []cty.Value) (cty.Value, error) {
	start, pattern := doublestar.SplitPattern(path.Clean(strings.TrimPrefix(arguments[1].AsString(), "/")))
	listing := run.askAbout("tree", path.Join(arguments[0].AsString(), start))
	if listing.Outside {
		return cty.UnknownVal(cty.Set(cty.String)), nil
	}
	var names []cty.Value
	for _, name := range listing.Names {
		matches, err := doublestar.Match(pattern, name)
		if err != nil {
			return cty.NilVal, plainError("the pattern is not valid")
		}
		if matches {
			names = append(names, cty.StringVal(path.Join(start, name)))
		}
	}
	if len(names) == 0 {
		return cty.SetValEmpty(cty.String), nil
	}
	return cty.SetVal(names), nil
}

func (run *evaluation) templateFile(arguments []cty.Value) (cty.Value, error) {
	text, err := run.functions["file"].Call([]cty.Value{convertedOrKept(arguments[0], cty.String)})
	if err != nil {
		return cty.NilVal, err
	}
	return run.template(text, arguments[1])
}

func (run *evaluation) template(source, variables cty.Value) (cty.Value, error) {
	if !source.IsKnown() || !variables.IsKnown() || isOpen(variables) {
		return cty.DynamicVal, nil
	}
	text, isText := textOf(source)
	if !isText || !isMapping(variables) {
		return cty.NilVal, plainError("it needs a template and a map")
	}
	if run.templateDepth >= maxTemplateDepth {
		run.refuse(pastLimit(hcl.Range{}, "templates call each other deeper than the limit of %d levels", maxTemplateDepth))
	}
	if run.refusal != nil {
		return cty.DynamicVal, nil
	}
	if kept.templates[text] == nil {
		parsed, diagnostics := hclsyntax.ParseTemplate([]byte(text), "", hcl.InitialPos)
		if diagnostics.HasErrors() || prepare(parsed).HasErrors() {
			return cty.NilVal, plainError("the template is not valid")
		}
		kept.templates[text] = parsed
		kept.sourceBytes += len(text)
	}
	run.templateDepth++
	defer func() { run.templateDepth-- }()
	value, diagnostics := kept.templates[text].Value(&hcl.EvalContext{Variables: membersOf(variables), Functions: run.functions})
	if diagnostics.HasErrors() {
		return cty.NilVal, plainError("in the template, " + problemOf("", diagnostics, hcl.Range{}).Message)
	}
	return value.WithSameMarks(source), nil
}
