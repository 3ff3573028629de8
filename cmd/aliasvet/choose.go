package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/baseline"
	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/output"
	"github.com/aliasvet/aliasvet/internal/revision"
	"github.com/aliasvet/aliasvet/internal/suite"
	"github.com/aliasvet/aliasvet/passes"
)

// known is where the findings are that the user knows of.
type known struct {
	baseline baseline.Baseline // or, with -write-baseline, the one to be replaced
	revision revision.Revision
}

func (r *run) readKnown(ctx context.Context) (k known, err error) {
	if r.writeBaseline != "" {
		k.baseline, err = baseline.ReadToReplace(r.writeBaseline)
		return k, err
	}
	if r.newFromRev != "" {
		if k.revision, err = revision.Resolve(ctx, r.dir, r.newFromRev); err != nil {
			return k, fmt.Errorf("-new-from-rev: %w", err)
		}
	}
	k.baseline, err = r.suite.Baseline()
	return k, err
}

// choose leaves in the report what is to be shown, or recorded.
func (r *run) choose(ctx context.Context, k known) error {
	report := &r.report
	r.complete(&report.Result)
	report.Findings = r.suite.Included(report.Findings)
	report.Notices = slices.DeleteFunc(report.Notices, func(n finding.Notice) bool { return r.suite.Excludes(n.Pos) })
	if r.writeBaseline != "" {
		return nil
	}

	// Each baseline sees all the findings, or its entries would go to others that are like its own.
	all := report.Findings
	shown := k.baseline.New(all)
	if hidden := len(all) - len(shown); hidden > 0 {
		r.remarks = append(r.remarks, fmt.Sprint(hidden, " hidden by the baseline"))
	}
	if gone := len(k.baseline) - len(r.unchecked(k.baseline)) - (len(all) - len(shown)); gone > 0 {
		r.remarks = append(r.remarks, fmt.Sprint(gone, " in the baseline no longer found"))
	}
	if r.newFromRev != "" && len(shown) > 0 {
		old, err := r.findingsAt(ctx, k.revision, shown)
		if err != nil {
			return fmt.Errorf("-new-from-rev: %w", err)
		}
		fresh, before := old.New(all), len(shown)
		shown = slices.DeleteFunc(shown, func(f finding.Finding) bool { return !contains(fresh, f) })
		if hidden := before - len(shown); hidden > 0 {
			r.remarks = append(r.remarks, fmt.Sprintf("%d hidden as already in %s", hidden, r.newFromRev))
		}
	}

	for i, fingerprint := range finding.Fingerprints(all) {
		if contains(shown, all[i]) {
			report.Fingerprints = append(report.Fingerprints, fingerprint)
		}
	}
	report.Findings = shown
	return nil
}

func contains(sorted []finding.Finding, f finding.Finding) bool {
	_, ok := slices.BinarySearchFunc(sorted, f, finding.Compare)
	return ok
}

// complete adds the findings that only a whole run can make.
func (r *run) complete(result *finding.Result) {
	if !r.unusedIgnores || len(result.Failures) > 0 { // a package that failed may need any directive
		return
	}
	result.Findings = append(result.Findings, result.Unused(func(check string) bool {
		if check == "" {
			return len(r.report.Checks) == len(passes.All())
		}
		return r.suite.Runs(check)
	})...)
	result.Sort()
}

// findingsAt returns the findings at a revision, of at least the packages that have the current ones.
func (r *run) findingsAt(ctx context.Context, rev revision.Revision, current []finding.Finding) (baseline.Baseline, error) {
	dir, err := os.MkdirTemp("", "aliasvet-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	overlay, err := rev.Overlay(ctx, dir)
	if err != nil {
		return nil, err
	}
	loaded, err := r.load(ctx, overlay, "checking "+r.newFromRev)
	if err != nil {
		return nil, err
	}
	defer loaded.Close()

	wanted, existed := make(map[string]bool), make(map[string]bool)
	for _, f := range current {
		wanted[f.Package] = true
	}
	for _, pkg := range loaded.Packages() {
		existed[pkg.PkgPath] = existed[pkg.PkgPath] || len(pkg.GoFiles) > 0
	}
	result, err := loaded.Check(ctx, func(path string) bool { return existed[path] && (wanted[path] || r.unusedIgnores) })
	for _, f := range result.Failures {
		text := fmt.Sprintf("package %s has errors at %s, so all its findings count as new", f.Package, r.newFromRev)
		r.report.Notices = append(r.report.Notices, finding.Notice{Package: f.Package, Remark: finding.Remark{Text: text}})
	}
	r.complete(&result)
	return baseline.Of(result.Findings), err
}

// unchecked returns the entries of b that this run can say nothing of.
func (r *run) unchecked(b baseline.Baseline) baseline.Baseline {
	checked := make(map[string]bool)
	for _, pkg := range r.report.Packages {
		checked[pkg.PkgPath] = true
		checked[pkg.PkgPath+"_test"] = r.tests
	}
	return slices.DeleteFunc(slices.Clone(b), func(id finding.Identity) bool { return checked[id.Package] && r.suite.Runs(id.Check) })
}

// record writes the baseline. It keeps the old entries of other checks, and of
// other packages for as long as those exist.
func (r *run) record(old baseline.Baseline) error {
	if len(r.report.Failures) > 0 {
		return fmt.Errorf("%s is not written, since some packages could not be checked", r.writeBaseline)
	}
	kept, exists := r.unchecked(old), make(map[string]bool)
	var paths []string
	for _, id := range kept {
		paths = append(paths, strings.TrimSuffix(id.Package, "_test"))
	}
	pkgs, err := suite.Existing(r.dir, r.buildFlags(), slices.Compact(paths))
	if err != nil {
		return err
	}
	for _, pkg := range pkgs {
		exists[pkg.PkgPath], exists[pkg.PkgPath+"_test"] = true, true
	}
	kept = slices.DeleteFunc(kept, func(id finding.Identity) bool { return !exists[id.Package] })
	if err := append(baseline.Of(r.report.Findings), kept...).Write(r.writeBaseline); err != nil {
		return err
	}
	summary := fmt.Sprintf("recorded %s in %s", output.Count(len(r.report.Findings), "finding"), r.writeBaseline)
	if len(kept) > 0 {
		summary += fmt.Sprintf(", and kept %d of other packages or checks", len(kept))
	}
	fmt.Fprintln(os.Stderr, summary)
	return nil
}
