package htmlreport

import (
	"fmt"
	"go/token"

	"github.com/aliasvet/aliasvet/passes"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

// Findings are the diagnostics of the checks. They hold on to no syntax, so the
// packages that were checked need not stay in memory.
type Findings struct {
	list  []diagnostic
	files map[string]string // the import path of each Go file that was checked
}

type diagnostic struct {
	check string
	remark
	related []remark
}

type remark struct {
	position
	message string
}

// Check runs all the checks on packages, as the standalone driver does.
func Check(pkgs []*packages.Package) (*Findings, error) {
	graph, err := checker.Analyze(passes.All(), pkgs, nil)
	if err != nil {
		return nil, err
	}
	for act := range graph.All() { // causes come before their consequences
		if act.Err != nil {
			return nil, fmt.Errorf("%s: %w", act, act.Err)
		}
	}
	type key struct {
		check, message string
		at             token.Position
	}
	seen := make(map[key]bool) // a package and its variant for tests find the same
	f := &Findings{files: make(map[string]string)}
	for _, act := range graph.Roots {
		fset := act.Package.Fset
		for _, name := range act.Package.GoFiles {
			f.files[name] = act.Package.PkgPath
		}
		for _, d := range act.Diagnostics {
			k := key{act.Analyzer.Name, d.Message, fset.Position(d.Pos)}
			if seen[k] {
				continue
			}
			seen[k] = true
			found := diagnostic{check: k.check, remark: remark{positionOf(fset, d.Pos), d.Message}}
			for _, r := range d.Related {
				found.related = append(found.related, remark{positionOf(fset, r.Pos), r.Message})
			}
			f.list = append(f.list, found)
		}
	}
	return f, nil
}
