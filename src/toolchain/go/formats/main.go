// The rarer input formats. They are apart from the parsers program so that it starts no slower for them.
package main

import (
	"regexp"
	"strconv"
	"strings"

	"policycheck/abi"
)

// The program has no files of its own. The host answers for it, and only from within the project.
type question struct {
	// Ask is "import" for the file that `From` calls `Path`, or "protos" for the definitions of Protocol Buffers.
	Ask string `json:"ask"`
	// From is empty for the file being parsed.
	From string `json:"from"`
	Path string `json:"path"`
	// WorkingFolderFirst looks in the working folder before it looks beside the file.
	WorkingFolderFirst bool `json:"workingFolderFirst"`
}

type hostFile struct {
	Path  string `json:"path"`
	Bytes []byte `json:"bytes"`
	Text  string `json:"text"`
	// Failure says why there is no file.
	Failure string `json:"failure"`
}

func ask[Answer any](asked question) (answer Answer) {
	if err := abi.Ask(asked, &answer); err != nil {
		panic(err)
	}
	return answer
}

// numberIn gives what the pattern's first group matches in a library's message, or 0.
func numberIn(message, pattern string) int {
	match := regexp.MustCompile(pattern).FindStringSubmatch(message)
	if match == nil {
		return 0
	}
	number, _ := strconv.Atoi(match[1])
	return number
}

func lineAt(text string, offset int) int {
	return strings.Count(text[:min(offset, len(text))], "\n") + 1
}

// unpairedBracket gives the line of a brace or square bracket that has no partner, or 0. `skipped` matches strings and comments.
// Some libraries read a file that is cut short as if it were whole.
func unpairedBracket(text, skipped string) int {
	var open []int
	for _, span := range regexp.MustCompile(skipped+`|[{}[\]]`).FindAllStringIndex(text, -1) {
		switch text[span[0]:span[1]] {
		case "{", "[":
			open = append(open, span[0])
		case "}", "]":
			if len(open) == 0 || (text[open[len(open)-1]] == '{') != (text[span[0]] == '}') {
				return lineAt(text, span[0])
			}
			open = open[:len(open)-1]
		}
	}
	if len(open) == 0 {
		return 0
	}
	return lineAt(text, open[len(open)-1])
}

func main() {}
