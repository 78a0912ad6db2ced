package hclparse

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

const sample = `# A queue – née "jobs"
resource "aws_sqs_queue" "jobs" {
  name  = "${var.prefix}-jobs-$${literal}-100%-\"x\"" // The name.
  delay = var.slow && var.size >= 1.5e+3 ? 90 : -1
  /* Tags
     follow. */
  tags   = { for key, value in var.tags : key => upper(value)... if value != null }
  policy = <<-END
    %{ for name in var.names[*].id ~}
    echo $HOME ${name} ${provider::aws::arn(name).0}
    %{ endfor }
  END
}
`

var pieces = strings.Split("a|b-c|_|e|E|END|1|0.5|1e|.|...|+|-|*|/|%|$|${|%{|$${|%%{|{|}|~|~}|\"|\\|<<END\n|<<-END\n|\nEND\n|\n|\r\n|\r| |\t|#|//|/*|*/|=|==|=>|<|>=|!|&&|&|:|::|,|(|)|[|]|é|e\u0301|\u00a0|\u0600|👩‍🔧|\ufeff|\xff|\x00|;|'", "|")

func TestCommonTextIsNotDeclined(t *testing.T) {
	for _, text := range []string{sample, strings.ReplaceAll(sample, "\n", "\r\n")} {
		if !agrees(t, []byte(text)) {
			t.Errorf("declined %q", text)
		}
	}
}

func TestChangedTextGivesTheSameTokensAndTree(t *testing.T) {
	random, accepted, runs := rand.New(rand.NewPCG(1, 2)), 0, 30_000
	for range runs {
		text := sample
		for range 1 + random.IntN(3) {
			at := random.IntN(len(text))
			added := pieces[random.IntN(len(pieces))] + pieces[random.IntN(len(pieces))]
			text = text[:at] + added + text[min(len(text), at+random.IntN(3)):]
		}
		if agrees(t, []byte(text)) {
			accepted++
		}
	}
	if accepted < runs/4 {
		t.Errorf("only %d of %d texts were compared", accepted, runs)
	}
}

// For a longer search: go test -fuzz Lexer
func FuzzLexer(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, text []byte) { agrees(t, text) })
}

// agrees fails the test on any difference from HashiCorp's lexer and parser. It gives false for a declined text.
func agrees(t *testing.T, text []byte) bool {
	tokens, isCommon := lex(text, "main.tf")
	if !isCommon {
		return false
	}
	wanted, faults := hclsyntax.LexConfig(text, "main.tf", hcl.InitialPos)
	if len(faults) > 0 || !reflect.DeepEqual(tokens, wanted) {
		for i := range min(len(tokens), len(wanted)) {
			if !reflect.DeepEqual(tokens[i], wanted[i]) {
				t.Fatalf("%q gives %s %q at %v, not %s %q at %v", text, tokens[i].Type, tokens[i].Bytes, tokens[i].Range, wanted[i].Type, wanted[i].Bytes, wanted[i].Range)
			}
		}
		t.Fatalf("%q gives %d tokens, not %d with the faults %v", text, len(tokens), len(wanted), faults)
	}
	file, diagnostics := Config(text, "main.tf")
	wantedFile, wantedDiagnostics := hclsyntax.ParseConfig(text, "main.tf", hcl.InitialPos)
	if len(diagnostics) != len(wantedDiagnostics) || len(diagnostics) == 0 && !reflect.DeepEqual(file.Body, wantedFile.Body) {
		t.Fatalf("%q gives another tree", text)
	}
	return true
}
