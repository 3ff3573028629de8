package report

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/analysis"
)

// Checks lists the names that a directive may give. The checks import this
// package, so it cannot ask them.
var Checks = []string{"dyncall", "purity", "typeassert", "unclosed", "useafterclose"}

// verbs lists what may follow "//aliasvet:". The checks read all but the last.
var verbs = []string{"opens", "closes", "uses", "keeps", "pure", "ignore"}

// A directive silences one check in a stretch of code.
type directive struct {
	check string
	extent
}

// parseDirectives returns the file's ignore directives, and a complaint about
// each comment that is meant as one but is malformed, or has an unknown verb.
func parseDirectives(fset *token.FileSet, file *ast.File) (directives []directive, complaints []analysis.Diagnostic) {
	var code *layout
	for _, group := range file.Comments {
		for _, comment := range group.List {
			checks, problem := parseComment(comment.Text)
			if len(checks) > 0 {
				if code == nil {
					code = newLayout(fset, file)
				}
				if covered, ok := code.coveredBy(comment); ok {
					for _, check := range checks {
						directives = append(directives, directive{check, covered})
					}
				} else {
					problem = "//aliasvet:ignore covers no code: put it on or above the line that it is for"
				}
			}
			if problem != "" {
				complaints = append(complaints, analysis.Diagnostic{Pos: comment.Pos(), End: comment.End(), Message: problem})
			}
		}
	}
	return directives, complaints
}

// parseComment returns the checks that a comment silences, and what is wrong
// with it, if anything.
func parseComment(text string) (checks []string, problem string) {
	rest, ok := strings.CutPrefix(strings.TrimLeftFunc(text[len("//"):], unicode.IsSpace), "aliasvet:")
	if !ok {
		return nil, ""
	}
	verb, rest := cutWord(rest)
	verb, _, _ = strings.Cut(verb, "//")
	switch {
	case !slices.Contains(verbs, verb) && strings.HasPrefix(text, "//aliasvet:"):
		return nil, fmt.Sprintf("unknown directive %q: the verbs are %s", "//aliasvet:"+verb, strings.Join(verbs, ", "))
	case verb != "ignore": // a check's own directive, or prose
		return nil, ""
	case strings.HasPrefix(text, "//\t"): // an example in a doc comment
		return nil, ""
	case !strings.HasPrefix(text, "//aliasvet:ignore"):
		return nil, "this comment has no effect: the directive starts with exactly //aliasvet:ignore"
	}
	return parseArguments(rest)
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
