package portable

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

var v1Keywords = []string{"contains", "every", "if", "in"}

// mover writes modules out again beneath a prefix. It edits their text, so that rules stay as their authors wrote them.
//
// Gatekeeper moves libraries once more, and in doing so misses a reference to `data` inside another term, which then
// is undefined. It does follow imports, so the modules reach `data` through imports alone.
type mover struct {
	prefix ast.Ref
	// Gatekeeper refuses an import of `input`, so each one becomes a rule in a package beside the prefix.
	inputs  []ast.Ref
	needsV1 bool
}

func newMover(prefix []string) *mover {
	ref := ast.DefaultRootRef.Copy()
	for _, key := range prefix {
		ref = ref.Append(ast.StringTerm(key))
	}
	return &mover{prefix: ref}
}

// module gives the file with only the rules at these indexes.
func (m *mover) module(file File, indexes []int) (string, error) {
	alias := "exported_data"
	for strings.Contains(file.Text, alias) {
		alias += "_"
	}
	var rules []*ast.Rule
	var texts []string
	for _, i := range indexes {
		rules, texts = append(rules, file.Written.Rules[i]), append(texts, ruleText(file, i, alias))
	}
	body := strings.Join(texts, "\n\n")
	imports, err := m.imports(file.Written, rules)
	if err != nil {
		return "", err
	}
	if strings.Contains(body, alias) {
		imports = append(imports, fmt.Sprintf("import %v as %s", m.prefix, alias))
	}
	moved := &ast.Package{Path: m.prefix.Concat(file.Written.Package.Path[1:])}
	header := fmt.Sprintf("# From %q.\n%v", path.Base(strings.ReplaceAll(file.Path, `\`, "/")), moved)
	sections := slices.DeleteFunc([]string{header, strings.Join(imports, "\n"), body}, func(text string) bool { return text == "" })
	text := strings.Join(sections, "\n\n") + "\n"
	if err = checkSameRules(text, alias, rules, ast.RegoV0); err != nil && file.Written.RegoVersion() != ast.RegoV0 {
		m.needsV1, err = true, checkSameRules(text, alias, rules, ast.RegoV1)
	}
	return text, err
}

func (m *mover) imports(module *ast.Module, rules []*ast.Rule) (lines []string, _ error) {
	if module.RegoVersion() != ast.RegoV0 {
		for _, keyword := range v1Keywords {
			lines = append(lines, "import future.keywords."+keyword)
		}
	}
	used := ast.NewVarSet()
	for _, rule := range rules {
		walkVariables(rule, func(term *ast.Term) { used.Add(term.Value.(ast.Var)) })
	}
	for _, imported := range module.Imports {
		ref, name := imported.Path.Value.(ast.Ref), imported.Name()
		switch {
		case ref[0].Equal(ast.FutureRootDocument):
			if !slices.Contains(lines, imported.String()) {
				lines = append(lines, imported.String())
			}
		case !used.Contains(name) || ast.ReservedVars.Contains(name):
		case ref[0].Equal(ast.DefaultRootDocument):
			lines = append(lines, fmt.Sprintf("import %v as %s", m.prefix.Concat(ref[1:]), name))
		case ref[0].Equal(ast.InputRootDocument):
			if with := replacementOf(name, rules); with != nil {
				return nil, ast.NewError(ast.CompileErr, with.Location, "an import of input cannot be exported when with replaces it; write %v in place of %s", ref, name)
			}
			lines = append(lines, fmt.Sprintf("import %v.part_%d as %s", m.inputPackage(), len(m.inputs), name))
			m.inputs = append(m.inputs, ref)
		}
	}
	return lines, nil
}

func replacementOf(name ast.Var, rules []*ast.Rule) (found *ast.With) {
	for _, rule := range rules {
		ast.WalkWiths(rule, func(with *ast.With) bool {
			if ref, ok := with.Target.Value.(ast.Ref); with.Target.Value == name || (ok && ref[0].Value == name) {
				found = with
			}
			return false
		})
	}
	return found
}

func (m *mover) inputPackage() ast.Ref {
	last := len(m.prefix) - 1
	return m.prefix[:last].Copy().Append(ast.StringTerm(string(m.prefix[last].Value.(ast.String)) + "_input"))
}

func (m *mover) inputModules() []string {
	if len(m.inputs) == 0 {
		return nil
	}
	text := (&ast.Package{Path: m.inputPackage()}).String() + "\n"
	for i, ref := range m.inputs {
		text += fmt.Sprintf("\npart_%d := %v\n", i, ref)
	}
	return []string{text}
}
