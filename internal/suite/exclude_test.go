package suite

import (
	"go/token"
	"path/filepath"
	"testing"

	"github.com/aliasvet/aliasvet/internal/finding"
)

func TestExcludes(t *testing.T) {
	const file = "internal/gen/v1/store_mock.go"
	for pattern, want := range map[string]bool{
		file: true, "*_mock.go": true, "gen": true, "gen/": true, "other, gen": true,
		"internal/gen": true, "/internal": true, "./internal/gen/...": true, `internal\gen`: true,
		"internal/*/v?": true, "**/v1/*.go": true,
		"/gen": false, "gen/v1": false, "internal/ge": false, "internal/*.go": false, "": false,
	} {
		s := &Suite{Root: t.TempDir()}
		if err := s.exclude.Set(pattern); err != nil {
			t.Fatal(err)
		}
		if got := s.Excludes(finding.Place{Position: token.Position{Filename: filepath.Join(s.Root, file)}}); got != want {
			t.Errorf("%q excludes the file: %v, want %v", pattern, got, want)
		}
	}
	for _, pattern := range []string{"[a", `.*_mock\.go$`, "{a,b}", "!keep.go"} {
		if new(patterns).Set(pattern) == nil {
			t.Errorf("%q is taken for a pattern", pattern)
		}
	}
}
