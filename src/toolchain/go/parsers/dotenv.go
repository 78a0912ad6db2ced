package main

import (
	"os"
	"regexp"
	"strings"

	"github.com/subosito/gotenv"
)

func init() { register("dotenv", parseDotenv) }

func parseDotenv(input request) (parsed, error) {
	if expandedSize(input.Text, input.MaxBytes) > input.MaxBytes {
		return parsed{}, errExpansion
	}
	// Variables come from the file alone, never from the runtime's settings.
	os.Clearenv()
	variables, err := gotenv.StrictParse(strings.NewReader(input.Text))
	if err == nil {
		return asJSON(variables)
	}
	number := 0
	if first, last := strings.Index(err.Error(), "`"), strings.LastIndex(err.Error(), "`"); first < last {
		number = lineOf(input.Text, err.Error()[first+1:last])
	}
	return parsed{}, problem("expected NAME=value, in a line under 64 KB with every quote closed", number)
}

// expandedSize estimates what references add, without building it: A=$A$A doubles with every line.
func expandedSize(text string, limit int) int {
	assignment := regexp.MustCompile(`^\s*(?:export\s+)?([\w.]+)\s*[=:]\s*("[^"]*$)?`)
	reference := regexp.MustCompile(`\$\{?([A-Z0-9_]+)`)
	sizes := map[string]int{}
	total, name, quoted := 0, "", false
	for line := range strings.Lines(strings.ReplaceAll(text, "\r", "\n")) {
		added := 0
		for _, match := range reference.FindAllStringSubmatch(line, -1) {
			added += sizes[match[1]]
		}
		if total += added; total > limit {
			break
		}
		if quoted {
			quoted = !strings.Contains(line, `"`)
		} else if match := assignment.FindStringSubmatch(line); match != nil {
			name, quoted = match[1], match[2] != ""
			if !quoted {
				sizes[name] = 0
			}
		}
		sizes[name] += len(line) + added
	}
	return total
}
