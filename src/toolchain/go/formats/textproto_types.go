package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bufbuild/protocompile/parser"
	"github.com/bufbuild/protocompile/reporter"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/dynamicpb"

	// A .proto file may import these without their being on the disk.
	_ "google.golang.org/protobuf/types/known/anypb"
	_ "google.golang.org/protobuf/types/known/durationpb"
	_ "google.golang.org/protobuf/types/known/emptypb"
	_ "google.golang.org/protobuf/types/known/fieldmaskpb"
	_ "google.golang.org/protobuf/types/known/structpb"
	_ "google.golang.org/protobuf/types/known/timestamppb"
	_ "google.golang.org/protobuf/types/known/wrapperspb"
)

type protoFile struct {
	// conftest imports a file by its Path, and protoc by its Name, which starts from the folder that holds it.
	Path string `json:"path"`
	Name string `json:"name"`
	Text string `json:"text"`
}

// Every file of a run is read with the same definitions, so the last ones are kept.
var kept struct {
	sources []protoFile
	types   *dynamicpb.Types
}

func protoTypes(sources []protoFile) (*dynamicpb.Types, error) {
	if kept.types != nil && slices.Equal(kept.sources, sources) {
		return kept.types, nil
	}
	linker := protoLinker{sources: sources, files: &protoregistry.Files{}, started: map[string]bool{}}
	protoregistry.GlobalFiles.RangeFiles(func(file protoreflect.FileDescriptor) bool {
		return linker.files.RegisterFile(file) == nil
	})
	for _, source := range sources {
		if err := linker.load(source); err != nil {
			return nil, err
		}
	}
	kept.sources, kept.types = sources, dynamicpb.NewTypes(linker.files)
	return kept.types, nil
}

type protoLinker struct {
	sources []protoFile
	files   *protoregistry.Files
	started map[string]bool
}

// load registers a file under its path, after the files that it imports.
func (linker protoLinker) load(source protoFile) error {
	if linker.started[source.Path] || isBuiltIn(source.Name) {
		return nil
	}
	linker.started[source.Path] = true
	handler := reporter.NewHandler(nil)
	syntax, err := parser.Parse(source.Path, strings.NewReader(source.Text), handler)
	if err != nil {
		return err
	}
	result, err := parser.ResultFromAST(syntax, true, handler)
	if err != nil {
		return err
	}
	described := result.FileDescriptorProto()
	for index, name := range described.Dependency {
		at := slices.IndexFunc(linker.sources, func(each protoFile) bool { return each.Path == name || each.Name == name })
		if at < 0 || isBuiltIn(name) {
			continue
		}
		described.Dependency[index] = linker.sources[at].Path
		if err := linker.load(linker.sources[at]); err != nil {
			return err
		}
	}
	file, err := protodesc.NewFile(described, linker.files)
	if err == nil {
		err = linker.files.RegisterFile(file)
	}
	if err != nil {
		return fmt.Errorf("%s: %s", source.Path, strings.TrimSpace(strings.TrimPrefix(err.Error(), "proto:")))
	}
	return nil
}

func isBuiltIn(name string) bool {
	_, err := protoregistry.GlobalFiles.FindFileByPath(name)
	return err == nil
}
