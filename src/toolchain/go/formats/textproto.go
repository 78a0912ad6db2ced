package main

import (
	"fmt"
	"regexp"
	"strings"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/reflect/protoreflect"

	"policycheck/parsing"
)

func init() { parsing.Register("textproto", parseTextproto) }

func parseTextproto(input parsing.Request) (parsing.Parsed, error) {
	header := regexp.MustCompile(`#[ \t]+proto-message:[ \t]+([\w.]+)`).FindStringSubmatchIndex(input.Text)
	if header == nil {
		return parsing.Parsed{}, parsing.Problem("no `# proto-message: <type>` comment names the message's type", 0)
	}
	types, err := protoTypes(ask[[]protoFile](question{Ask: "protos"}))
	if err != nil {
		return parsing.Parsed{}, parsing.Problem(err.Error(), 0)
	}
	name := input.Text[header[2]:header[3]]
	messageType, err := types.FindMessageByName(protoreflect.FullName(name))
	if err != nil {
		unknown := fmt.Sprintf("no .proto file defines %s; name their folders with --proto-file-dirs", name)
		return parsing.Parsed{}, parsing.Problem(unknown, lineAt(input.Text, header[0]))
	}
	message := messageType.New().Interface()
	if err := (prototext.UnmarshalOptions{Resolver: types}).Unmarshal([]byte(input.Text), message); err != nil {
		reason := regexp.MustCompile(`^proto:[\s\x{a0}]*(\(line \d+:\d+\): )?`).ReplaceAllString(err.Error(), "")
		reason, _, _ = strings.Cut(reason, " (line")
		reason = strings.TrimSuffix(parsing.BeforeQuotation(reason), " for")
		return parsing.Parsed{}, parsing.Problem(reason, numberIn(err.Error(), `\(line (\d+):`))
	}
	encoded, err := protojson.MarshalOptions{UseProtoNames: true, Resolver: types}.Marshal(message)
	if err != nil {
		return parsing.Parsed{}, parsing.Problem("a value has no JSON form", 0)
	}
	return parsing.Parsed{JSON: string(encoded)}, nil
}
