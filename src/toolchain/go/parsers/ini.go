package main

import (
	"math"
	"strconv"
	"strings"

	"github.com/go-ini/ini"
)

func init() { register("ini", parseINI) }

func parseINI(input request) (parsed, error) {
	file, err := ini.Load([]byte(input.Text))
	if err != nil {
		_, line, quoted := strings.Cut(err.Error(), ": ")
		number := 0
		if quoted {
			number = lineOf(input.Text, line)
		}
		return parsed{}, problem("expected [section] or key = value, with every quote closed", number)
	}
	sections := map[string]map[string]any{}
	for _, section := range file.Sections() {
		members := map[string]any{}
		for _, key := range section.Keys() {
			members[key.Name()] = typed(key.Value())
		}
		sections[section.Name()] = members
	}
	hidden := len(sections[ini.DefaultSection]) > 0
	delete(sections, ini.DefaultSection)
	result, err := asJSON(sections)
	if hidden {
		result.Notices = []string{"policies do not see the keys in [DEFAULT] or above the first section"}
	}
	return result, err
}

func typed(text string) any {
	if integer, err := strconv.ParseInt(text, 10, 64); err == nil {
		return integer
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil && !math.IsInf(number, 0) && !math.IsNaN(number) {
		return number
	}
	if boolean, err := strconv.ParseBool(text); err == nil {
		return boolean
	}
	return text
}
