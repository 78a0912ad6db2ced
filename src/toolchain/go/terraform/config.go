package main

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"policycheck/abi"
)

// A config is what the files of one folder declare, after their override files.
type config struct {
	// blocks go by the names that expressions use, such as "var.size", "aws_vpc.main" and "data.aws_ami.base".
	blocks map[string]*hclsyntax.Block
	// names holds the keys of blocks for each type of block, in the order in which they are written.
	names  map[string][]string
	locals hclsyntax.Attributes
	// providerSources holds the entries of required_providers.
	providerSources hclsyntax.Attributes
}

var labelCounts = map[string]int{
	"resource": 2, "data": 2, "ephemeral": 2, "module": 1, "variable": 1, "output": 1, "provider": 1, "locals": 0, "terraform": 0,
}

var blocksWithoutResources = []string{"moved", "import", "removed", "check", "action"}

var overrideFile = regexp.MustCompile(`(^|_)override\.(tf|tofu)(\.json)?$`)

func (run *evaluation) readConfig(folder string, files []string) (*config, error) {
	if known, isKnown := run.configs[folder]; isKnown {
		return known, nil
	}
	read := &config{map[string]*hclsyntax.Block{}, map[string][]string{}, hclsyntax.Attributes{}, hclsyntax.Attributes{}}
	for _, overrides := range []bool{false, true} {
		for _, name := range files {
			if overrideFile.MatchString(name) != overrides {
				continue
			}
			body, err := run.parseFile(path.Join(folder, name), configurationFromJSON)
			if err != nil {
				return nil, err
			}
			for _, block := range body.Blocks {
				if _, isRead := labelCounts[block.Type]; !isRead && !slices.Contains(blocksWithoutResources, block.Type) {
					run.note(problemAt("block", block.TypeRange, fmt.Sprintf("Terraform has no block of the type %q", block.Type)))
				} else if fault := read.add(block, overrides, run.paths); fault != "" {
					return nil, abi.Problems{problemAt("syntax", block.TypeRange, fault)}
				}
			}
		}
	}
	run.configs[folder] = read
	run.folders = append(run.folders, folder)
	return read, nil
}

// add gives the reason why Terraform would refuse the block, or "".
func (read *config) add(block *hclsyntax.Block, overrides bool, paths map[string]string) string {
	labels, isRead := labelCounts[block.Type]
	switch {
	case !isRead:
	case len(block.Labels) != labels:
		return fmt.Sprintf("a %s block needs %s", block.Type, []string{"no label", "one label", "two labels"}[labels])
	case block.Type == "terraform":
		if required := firstBlock(block.Body, "required_providers"); required != nil {
			maps.Copy(read.providerSources, required.Body.Attributes)
		}
	case block.Type == "locals":
		for _, name := range slices.Sorted(maps.Keys(block.Body.Attributes)) {
			if earlier := read.locals[name]; earlier != nil && !overrides {
				return fmt.Sprintf("local.%s is also declared in %s", name, path.Base(paths[earlier.SrcRange.Filename]))
			}
			read.locals[name] = block.Body.Attributes[name]
		}
	default:
		name := nameOf(block)
		earlier := read.blocks[name]
		if earlier == nil {
			read.blocks[name] = block
			read.names[block.Type] = append(read.names[block.Type], name)
		} else if overrides {
			read.blocks[name] = overridden(earlier, block)
		} else {
			return fmt.Sprintf("%s is also declared in %s", name, path.Base(paths[earlier.TypeRange.Filename]))
		}
	}
	return ""
}

func nameOf(block *hclsyntax.Block) string {
	labels := strings.Join(block.Labels, ".")
	switch block.Type {
	case "resource":
		return labels
	case "variable":
		return "var." + labels
	case "provider":
		return strings.TrimSuffix("provider."+labels+"."+literalText(block.Body, "alias"), ".")
	}
	return block.Type + "." + labels
}

// An override replaces attributes one by one, and nested blocks a whole type at a time.
func overridden(base, override *hclsyntax.Block) *hclsyntax.Block {
	body := &hclsyntax.Body{Attributes: maps.Clone(base.Body.Attributes)}
	replaced := map[string]bool{}
	for _, block := range override.Body.Blocks {
		replaced[blockName(block)] = true
		delete(body.Attributes, blockName(block))
	}
	for name, attribute := range override.Body.Attributes {
		replaced[name] = true
		body.Attributes[name] = attribute
	}
	kept := slices.DeleteFunc(slices.Clone(base.Body.Blocks), func(block *hclsyntax.Block) bool { return replaced[blockName(block)] })
	body.Blocks = append(kept, override.Body.Blocks...)
	merged := *base
	merged.Body = body
	return &merged
}
