// Package directive finds the directives in a comment. Go sees one comment in
//
//	//nolint:gosec //aliasvet:ignore unclosed read once
//
// but its writer sees two.
package directive

import (
	"go/parser"
	"strings"

	"github.com/aliasvet/aliasvet/internal/lazy"
)

// Prefix starts each of aliasvet's directives.
const Prefix = "//aliasvet:"

// A Part is the rest of a comment from a "//" in it.
type Part struct {
	Text string

	// InProse is set if the comment starts with words for people, which may only
	// be talking of a directive.
	InProse bool
}

// forTools matches the start of a comment that is meant for some tool.
var forTools = lazy.Regexp(`^//(\w+:\w|\s*(nolint|#nosec|NOSONAR)\b)`)

// Split returns the comment itself, and then the comments within it. An example
// in a doc comment has none, nor has a line of code that is commented out.
func Split(comment string) []Part {
	if strings.HasPrefix(comment, "//\t") {
		return nil
	}
	parts := []Part{{Text: comment}}
	if !strings.HasPrefix(comment, "//") {
		return parts
	}
	for i := len("//") + 1; i < len(comment); i++ {
		if !strings.HasPrefix(comment[i:], "//") || strings.IndexByte("/:\"'`([", comment[i-1]) >= 0 { // a URL, or a quotation
			continue
		}
		if len(parts) == 1 && isCode(comment[len("//"):i]) {
			break
		}
		parts = append(parts, Part{comment[i:], !forTools().MatchString(comment)})
	}
	return parts
}

// isCode reports whether text is a statement with a call or an assignment, or the head of one.
func isCode(text string) bool {
	if !strings.ContainsAny(text, "(=") {
		return false
	}
	if strings.HasSuffix(strings.TrimSpace(text), "{") {
		return true
	}
	_, err := parser.ParseExpr("func() {" + text + "\n}")
	return err == nil
}

// Texts returns what follows [Prefix] in each directive of a comment that is
// not prose, up to the next comment.
func Texts(comment string) (texts []string) {
	if !strings.Contains(comment, Prefix) {
		return nil
	}
	for _, part := range Split(comment) {
		if text, ok := strings.CutPrefix(part.Text, Prefix); ok && !part.InProse {
			text, _, _ = strings.Cut(text, "//")
			texts = append(texts, text)
		}
	}
	return texts
}
