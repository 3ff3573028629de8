package main

import (
	"encoding/json"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/runner"
	"github.com/aliasvet/aliasvet/internal/seal"
	"github.com/aliasvet/aliasvet/internal/suite"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"
)

// vetUnit analyzes the one package that go vet, or the runner, describes in cfgFile.
func vetUnit(args []string, cfgFile string) error {
	job, err := readJob(cfgFile)
	if err != nil {
		return err
	}
	var o options
	s, flags := suite.New(), o.unitFlags()
	// Go vet would repeat the list of flags for each package.
	flags.Usage = func() { fmt.Fprintln(os.Stderr, "Run 'aliasvet -h' for the flags.") }
	if s.Parse(flags, args) != nil {
		return exitUsage
	}
	cfg := &job.Config
	if err := checkCached(cfg); err != nil {
		return err
	}

	var checks []*analysis.Analyzer
	if job.ForRunner {
		checks = checksForRunner(s, job)
	} else {
		origin := originOf(cfg)
		if err := s.Load(origin); err != nil {
			return err
		}
		if err := checkProtocolsOnce(s, cfg, origin); err != nil {
			return err
		}
		if needsGuard(cfg, o.fix && !o.diff) {
			return runGuarded(cfg, origin, args)
		}
		checks = checksForVet(s, cfg, o.explain)
	}
	if cfg.VetxOnly || job.FactsOnly {
		checks = factsOnly(checks)
		tell := contain.Listener
		contain.Listener = func(posn token.Position, text string) {
			if !posn.IsValid() { // a single function matters only to those who check it
				tell(posn, text)
			}
		}
	}
	// Of a package that is only imported, the driver would report no error.
	seal.OnDamage = func() { exit(fmt.Errorf("reading the imports of %s: %w", cfg.ImportPath, seal.ErrDamaged)) }
	relaxGC()
	drive(checks, append(o.driverArgs(), cfgFile))
	return nil
}

func readJob(name string) (*runner.Job, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	job := new(runner.Job)
	if err := json.Unmarshal(data, job); err != nil {
		return nil, fmt.Errorf("%s is not a go vet configuration: %w", name, err)
	}
	return job, nil
}

// checkProtocolsOnce checks the declared protocols, unless another process of the
// same go vet has left word in its work directory that they are right.
func checkProtocolsOnce(s *suite.Suite, cfg *unitchecker.Config, origin string) error {
	if cfg.VetxOnly || isGuarded(cfg) {
		return nil
	}
	work := filepath.Dir(filepath.Dir(cfg.VetxOutput))
	word := filepath.Join(work, "aliasvet-protocols")
	if _, err := os.Stat(word); err == nil {
		return nil
	}
	err := s.CheckProtocols(origin, nil)
	if err == nil && strings.HasPrefix(filepath.Base(work), "go-build") {
		os.WriteFile(word, nil, 0o666) // or the next process checks again
	}
	return err
}

// checksForVet returns the checks, and sets [contain.Listener], for a job of go vet's.
func checksForVet(s *suite.Suite, cfg *unitchecker.Config, explain bool) []*analysis.Analyzer {
	driver := suite.Driver{Explain: explain}
	if s.IsGiven("baseline") { // so the tool's ID does not cover it
		driver.OnFindings = func() { keepOutOfCache(cfg, "") }
	}
	contain.Listener = func(posn token.Position, text string) {
		keepOutOfCache(cfg, contain.Format(posn, text))
	}
	return s.For(driver)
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
