package main

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"unicode"
)

func init() { register("xml", parseXML) }

// An element in conftest's shape: "-name" for an attribute, "#content" for text beside other members,
// and an array where a name repeats.
type element struct {
	members map[string][]any
	text    string
}

func parseXML(input request) (parsed, error) {
	decoder := xml.NewDecoder(strings.NewReader(input.Text))
	// The host has decoded the text already, whatever its declaration says.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	open := []*element{{members: map[string][]any{}}}
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return parsed{}, problem(describeXMLError(err), line)
		}
		current := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > input.MaxNesting {
				return parsed{}, errNesting
			}
			child := &element{members: map[string][]any{}}
			for _, attribute := range token.Attr {
				child.add("-"+attribute.Name.Local, attribute.Value)
			}
			open = append(open, child)
		case xml.CharData:
			current.text = strings.TrimFunc(string(token), isInvisible)
		case xml.EndElement:
			open = open[:len(open)-1]
			open[len(open)-1].add(token.Name.Local, current.value())
		}
	}
	if len(open[0].members) == 0 && open[0].text != "" {
		return parsed{}, problem("there is no element", 1)
	}
	return asJSON(open[0].value())
}

func (e *element) add(name string, value any) {
	e.members[name] = append(e.members[name], value)
}

func (e *element) value() any {
	if len(e.members) == 0 {
		return e.text
	}
	object := map[string]any{}
	if e.text != "" {
		object["#content"] = e.text
	}
	for name, values := range e.members {
		object[name] = values
		if len(values) == 1 {
			object[name] = values[0]
		}
	}
	return object
}

func isInvisible(r rune) bool { return unicode.IsSpace(r) || !unicode.IsGraphic(r) }

func describeXMLError(err error) string {
	var syntax *xml.SyntaxError
	if !errors.As(err, &syntax) {
		return "only version 1.0 is supported"
	}
	if strings.Contains(syntax.Msg, "closed by") {
		return "an end tag does not match its start tag"
	}
	return beforeQuotation(syntax.Msg)
}
