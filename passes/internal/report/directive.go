package report

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
	"unicode"

	"github.com/aliasvet/aliasvet/internal/directive"
	"golang.org/x/tools/go/analysis"
)

// Checks lists the names that a directive may give. The checks import this
// package, so it cannot ask them.
var Checks = []string{"dyncall", "purity", "typeassert", "unclosed", "useafterclose"}

// verbs lists what may follow "//aliasvet:". The checks read all but the last.
var verbs = []string{"opens", "closes", "uses", "keeps", "pure", "ignore"}

// everyCheck stands for the check of a //nolint:aliasvet.
const everyCheck = ""

// A silencer is a directive that silences one check in a stretch of code.
type silencer struct {
	check   string
	comment *ast.Comment
	extent
}

// parseDirectives returns the file's silencers, and a complaint about each
// comment that is meant as a directive but is malformed, or has an unknown verb.
func parseDirectives(fset *token.FileSet, file *ast.File) (silencers []silencer, complaints []analysis.Diagnostic) {
	var code *layout
	for _, group := range file.Comments {
		for _, comment := range group.List {
			for _, part := range directive.Split(comment.Text) {
				checks, problem := parseComment(part.Text)
				if len(checks) == 0 && problem == "" {
					continue
				}
				if code == nil {
					code = newLayout(fset, file)
				}
				// Golangci-lint lets //nolint cover a statement's body too, and stand above nothing.
				isNolint := nolint().MatchString(part.Text)
				covered, ok := code.coveredBy(comment, isNolint)
				if len(checks) > 0 && !ok && !isNolint {
					problem = "//aliasvet:ignore covers no code: put it on or above the line that it is for"
				}
				if problem != "" && part.InProse && !code.follows(comment) {
					continue
				}
				for _, check := range checks {
					if ok {
						silencers = append(silencers, silencer{check, comment, covered})
					}
				}
				if problem != "" {
					complaints = append(complaints, analysis.Diagnostic{Pos: comment.Pos(), End: comment.End(), Message: problem})
				}
			}
		}
	}
	return silencers, complaints
}

// parseComment returns the checks that the start of a comment silences, and what
// is wrong with it, if anything.
func parseComment(text string) (checks []string, problem string) {
	if match := nolint().FindStringSubmatch(text); match != nil {
		return parseNolint(match[1])
	}
	rest, ok := strings.CutPrefix(text, directive.Prefix)
	if !ok {
		return nil, nearMiss(text)
	}
	verb, arguments := cutWord(rest)
	verb, _, _ = strings.Cut(verb, "//")
	switch {
	case !slices.Contains(verbs, verb):
		return nil, fmt.Sprintf("unknown directive %q: the verbs are %s", directive.Prefix+verb, strings.Join(verbs, ", "))
	case verb != "ignore": // a check's own directive
		return nil, ""
	case !strings.HasPrefix(rest, verb):
		return nil, noEffect(verb)
	}
	return parseArguments(arguments)
}

// parseArguments parses "CHECK[,CHECK...] reason".
func parseArguments(text string) (checks []string, problem string) {
	names, reason := cutWord(text)
	for strings.HasSuffix(names, ",") && reason != "" {
		var more string
		more, reason = cutWord(reason)
		names += more
	}
	if names == "" {
		return nil, "//aliasvet:ignore needs a check and a reason"
	}
	if reason == "" {
		problem = "//aliasvet:ignore needs a reason after the check"
	}
	for name := range strings.SplitSeq(strings.TrimRight(names, ",:"), ",") {
		if slices.Contains(Checks, name) {
			checks = append(checks, name)
		} else {
			problem = fmt.Sprintf("//aliasvet:ignore names unknown check %q: the checks are %s", name, strings.Join(Checks, ", "))
		}
	}
	return checks, problem
}

// cutWord splits text after its first word.
func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if i := strings.IndexFunc(text, unicode.IsSpace); i >= 0 {
		return text[:i], strings.TrimSpace(text[i:])
	}
	return text, ""
}
