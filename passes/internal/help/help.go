// Package help makes an analyzer's help text of its package comment, so that the two cannot differ.
package help

import "strings"

// Text returns what follows "name: " in the package comment of the Go file doc.
func Text(doc, name string) string {
	_, text, _ := strings.Cut(strings.ReplaceAll(doc, "\r\n", "\n"), "// "+name+": ")
	text, _, _ = strings.Cut(text, "\npackage ")
	return strings.NewReplacer("\n// ", "\n", "\n//", "\n").Replace(text)
}
