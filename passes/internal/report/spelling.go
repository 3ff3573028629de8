package report

// This file reads the comments that are not aliasvet's directives to the letter.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/directive"
	"github.com/aliasvet/aliasvet/internal/lazy"
)

const toolName = "aliasvet"

// nolint matches golangci-lint's directive, loosely, and its list of linters.
var nolint = lazy.Regexp(`^/[/*]\s*(?i:no-?lint)\s*[:=\s]\s*([\w-]+(?:\s*,\s*[\w-]+)*)`)

// parseNolint returns the checks that a list of linters silences.
func parseNolint(list string) (checks []string, problem string) {
	for name := range strings.SplitSeq(strings.ToLower(list), ",") {
		switch name = strings.TrimSpace(name); {
		case name == toolName:
			checks = append(checks, everyCheck)
		case slices.Contains(Checks, name):
			checks = append(checks, name)
		case resembles(name, toolName):
			problem = fmt.Sprintf("//nolint names unknown linter %q: write //nolint:%s", name, toolName)
		}
	}
	return checks, problem
}

// threeWords matches the start of a comment: a word, a separator, a word, and maybe a third.
var threeWords = lazy.Regexp(`^/[/*]+\s*([\pL]+(?:[-_ ]vet)?)(\s*[:;.=_-]+\s*|\s+)(\pL+)[^\pL]*(\pL*)`)

// otherVerbs are what other tools say for "ignore".
var otherVerbs = []string{"allow", "disable", "nolint", "off", "skip", "suppress"}

// nearMiss returns a complaint if a comment looks like a misspelt directive.
func nearMiss(text string) string {
	match := threeWords().FindStringSubmatch(strings.ToLower(text[:min(len(text), 80)]))
	if match == nil {
		return ""
	}
	tool, separator, word, next := match[1], match[2], match[3], match[4]
	namesCheck := next == toolName || slices.Contains(Checks, next)
	if tool == "lint" && word == "ignore" && namesCheck { // as for staticcheck
		return noEffect(word)
	}
	if !resembles(tool, toolName) {
		return ""
	}
	// Prose, too, may start with the tool's name and a verb, but a space follows the name.
	joined := separator == strings.TrimSpace(separator)
	switch {
	case resembles(word, "ignore") || slices.Contains(otherVerbs, word):
		if joined || namesCheck && word != "ignores" || word == "ignore" {
			return noEffect("ignore")
		}
	case slices.Contains(verbs, word) && (joined || next == ""):
		return noEffect(word)
	}
	return ""
}

func noEffect(verb string) string {
	return "this comment has no effect: the directive starts with exactly " + directive.Prefix + verb
}

// resembles reports whether at most two slips of the finger turn want into got.
func resembles(got, want string) bool { return withinEdits(got, want, 2) }

func withinEdits(a, b string, n int) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if a == "" || b == "" {
		return len(a)+len(b) <= n
	}
	return n > 0 && (withinEdits(a[1:], b, n-1) || withinEdits(a, b[1:], n-1) || withinEdits(a[1:], b[1:], n-1))
}
