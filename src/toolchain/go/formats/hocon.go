package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/go-akka/configuration/hocon"

	"policycheck/parsing"
)

const hoconStringOrComment = `(?s:""".*?""")|"(?:[^"\\\n]|\\.)*"|(?:#|//).*`

func init() { parsing.Register("hocon", parseHOCON) }

// The library reports every fault by panicking, so the faults that are found here are raised in the same way.
func parseHOCON(input parsing.Request) (result parsing.Parsed, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			err = cause.error
		default:
			err = parsing.Problem("a syntax error", 0)
			if strings.HasPrefix(fmt.Sprint(cause), "Unresolved substitution") {
				err = parsing.Problem("a ${substitution} names nothing in the file, and the environment is not read", 0)
			}
		}
	}()
	// Substitutions come from the file alone, never from the runtime's settings.
	os.Clearenv()
	root := readHOCON(input.Text, []string{""})
	return parsing.AsJSON(hoconValue(root.Value(), input.MaxNesting))
}

type refusal struct{ error }

// `chain` holds the files that include one another, down to the one that has this text.
func readHOCON(text string, chain []string) *hocon.HoconRoot {
	from := chain[len(chain)-1]
	if line := unpairedBracket(text, hoconStringOrComment); line > 0 {
		if from != "" {
			panic(refusal{parsing.Problem(fmt.Sprintf("%s:%d: a bracket has no partner", from, line), 0)})
		}
		panic(refusal{parsing.Problem("a bracket has no partner", line)})
	}
	return hocon.Parse(text, func(path string) *hocon.HoconRoot {
		// conftest looks for an included file in the working folder alone.
		file := ask[hostFile](question{Ask: "import", From: from, Path: path, WorkingFolderFirst: true})
		if slices.Contains(chain, file.Path) && file.Failure == "" {
			file.Failure = file.Path + " includes itself"
		}
		if file.Failure != "" {
			panic(refusal{parsing.Problem(file.Failure, 0)})
		}
		return readHOCON(file.Text, append(chain, file.Path))
	})
}

// conftest types a value by its text, and gives a list as the text that the library prints for it.
func hoconValue(value *hocon.HoconValue, levelsLeft int) any {
	if object := value.GetObject(); object != nil {
		if levelsLeft == 0 {
			panic(refusal{parsing.ErrNesting})
		}
		members := map[string]any{}
		for _, key := range object.GetKeys() {
			members[key] = hoconValue(object.GetKey(key), levelsLeft-1)
		}
		return members
	}
	text := value.String()
	if number, err := strconv.ParseFloat(text, 64); err == nil && !math.IsInf(number, 0) && !math.IsNaN(number) {
		return number
	}
	if boolean, err := strconv.ParseBool(text); err == nil {
		return boolean
	}
	return text
}
