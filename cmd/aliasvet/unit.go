package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"github.com/aliasvet/aliasvet/internal/seal"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"
)

// vetUnit analyzes the one package that go vet describes in cfgFile.
func vetUnit(flags []string, cfgFile string, analyzers []*analysis.Analyzer) {
	cfg, err := readConfig(cfgFile)
	if err != nil {
		exit(err)
	}
	if err := checkCached(cfg); err != nil {
		exit(err)
	}
	if needsGuard(cfg, flags) {
		exit(runGuarded(cfg, flags))
	}
	if cfg.VetxOnly {
		analyzers = factsOnly(analyzers)
	}
	// Of a package that is only imported, the driver would report no error.
	seal.OnDamage = func() { exit(fmt.Errorf("reading the imports of %s: %w", cfg.ImportPath, seal.ErrDamaged)) }
	relaxGC()
	// Go vet would repeat the list of flags for each package.
	drive(analyzers, func() { fmt.Fprintln(os.Stderr, "Run 'aliasvet -h' for the flags.") })
}

func readConfig(name string) (*unitchecker.Config, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	cfg := new(unitchecker.Config)
	if err := json.Unmarshal(data, cfg); err != nil {
		return nil, fmt.Errorf("%s is not a go vet configuration: %w", name, err)
	}
	return cfg, nil
}

// factsOnly replaces each check by a stand-in with the same name and flags that
// only makes the same facts. The driver would run the checks on a package that
// is merely imported, and throw their findings away.
func factsOnly(analyzers []*analysis.Analyzer) []*analysis.Analyzer {
	var standIns []*analysis.Analyzer
	for _, a := range analyzers {
		if len(a.FactTypes) == 0 {
			a = &analysis.Analyzer{
				Name:     a.Name,
				Doc:      a.Doc,
				Flags:    a.Flags,
				Requires: appendFactMakers(nil, a),
				Run:      func(*analysis.Pass) (any, error) { return nil, nil },
			}
		}
		standIns = append(standIns, a)
	}
	return standIns
}

// appendFactMakers appends the nearest analyzers below a that export facts.
func appendFactMakers(makers []*analysis.Analyzer, a *analysis.Analyzer) []*analysis.Analyzer {
	for _, required := range a.Requires {
		if len(required.FactTypes) == 0 {
			makers = appendFactMakers(makers, required)
		} else if !slices.Contains(makers, required) {
			makers = append(makers, required)
		}
	}
	return makers
}
