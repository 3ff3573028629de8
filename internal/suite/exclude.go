package suite

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/bmatcuk/doublestar/v4"
)

// Included deletes the findings that are excluded, and returns the rest.
func (s *Suite) Included(findings []finding.Finding) []finding.Finding {
	return slices.DeleteFunc(findings, func(f finding.Finding) bool { return s.Excludes(f.Pos) })
}

// Excludes reports whether nothing is to be reported at a place.
func (s *Suite) Excludes(p finding.Place) bool {
	rel, err := filepath.Rel(s.Root, p.Filename)
	return err == nil && slices.ContainsFunc(s.exclude, func(pattern string) bool {
		return doublestar.MatchUnvalidated(pattern, filepath.ToSlash(rel)) ||
			doublestar.MatchUnvalidated(pattern+"/**", filepath.ToSlash(rel))
	})
}

// patterns is a [flag.Value] that gathers globs for paths from the root.
type patterns []string

func (p *patterns) String() string { return strings.Join(*p, ",") }

// Set takes patterns as .gitignore does, where one without a slash inside matches
// at any depth, and also in the go command's form dir/... and with backslashes.
func (p *patterns) Set(list string) error {
	for text := range strings.SplitSeq(list, ",") {
		if text = strings.TrimSpace(text); text == "" {
			continue
		}
		glob := strings.TrimSuffix(strings.ReplaceAll(text, `\`, "/"), "/")
		if !strings.Contains(glob, "/") {
			glob = "**/" + glob
		}
		glob = strings.TrimPrefix(path.Clean(strings.ReplaceAll(glob, "...", "**")), "/")
		if !doublestar.ValidatePattern(glob) || strings.ContainsAny(text, "{}^$|") || text[0] == '!' {
			return fmt.Errorf("malformed pattern %q: write a path with *, ** and ?, such as internal/gen or *_mock.go", text)
		}
		*p = append(*p, glob)
	}
	return nil
}
