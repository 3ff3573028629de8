package pointsto

import (
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/analysis"
)

var ownPrefixes string

func init() {
	Analyzer.Flags.StringVar(&ownPrefixes, "own", "",
		"comma-separated import path `prefixes` to analyze in full like your own code, or \"all\"")
}

// isOwn reports whether the package is the user's own code. Module.Main would
// say so, but go vet leaves it unset; only the user's modules lack a version.
func isOwn(pass *analysis.Pass) bool {
	path := pass.Pkg.Path()
	if m := pass.Module; m != nil && m.Path != "" && m.Version == "" && m.Path != "std" && m.Path != "cmd" {
		return true
	}
	if strings.TrimSuffix(path, "_test") == "command-line-arguments" {
		return true
	}
	for prefix := range strings.SplitSeq(ownPrefixes, ",") {
		prefix = strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(prefix), "..."), "/")
		if prefix == "all" || prefix != "" && strings.HasPrefix(strings.TrimSuffix(path, "_test")+"/", prefix+"/") {
			return true
		}
	}
	return false
}

// isTestMain reports whether the package is the main that go test generates.
func isTestMain(pass *analysis.Pass) bool {
	return pass.Pkg.Name() == "main" && strings.HasSuffix(pass.Pkg.Path(), ".test")
}

// importable reports whether any package but a generated test main can import this one.
func importable(pass *analysis.Pass) bool {
	name, files := pass.Pkg.Name(), pass.Files
	external := strings.HasSuffix(name, "_test") && len(files) > 0 && gotypes.InTestFile(pass.Fset, files[0].Pos())
	return name != "main" && !external
}
