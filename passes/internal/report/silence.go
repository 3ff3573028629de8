package report

import (
	"fmt"
	"go/token"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/wire"
	"golang.org/x/tools/go/analysis"
)

// Analyzer works out which findings the user has silenced.
var Analyzer = &analysis.Analyzer{
	Name:       "directives",
	Doc:        "read the directives that silence findings",
	Run:        run,
	FactTypes:  []analysis.Fact{new(ignoreFact)},
	ResultType: reflect.TypeFor[*silence](),
}

// A silence is what the user has silenced in a package and below it.
type silence struct {
	files      []extent // skipped by the flags
	silencers  []silencer
	spans      []finding.Span
	complaints []analysis.Diagnostic
}

func silenceOf(pass *analysis.Pass) *silence { return pass.ResultOf[Analyzer].(*silence) }

func (s *silence) skips(pos token.Pos) bool {
	return slices.ContainsFunc(s.files, func(e extent) bool { return e.contains(pos) })
}

// covering returns the directives that silence a finding of pass, but for those
// that the driver will honour if it knows //nolint.
func (s *silence) covering(pass *analysis.Pass, f Finding, knowsNolint bool) (spans []finding.Span) {
	applies := func(check string) bool { return check == everyCheck || check == pass.Analyzer.Name }
	for _, d := range s.silencers {
		leftToDriver := knowsNolint && d.check == everyCheck && strings.HasPrefix(d.comment.Text, "//nolint:")
		if applies(d.check) && d.contains(f.Pos) && !leftToDriver {
			spans = append(spans, spanOf(pass, d))
		}
	}
	for _, span := range s.spans {
		at := f.Fault
		if applies(span.Check) && span.Package == at.Package && span.File == at.File && span.First <= at.Line && at.Line <= span.Last {
			spans = append(spans, span)
		}
	}
	return spans
}

// An ignoreFact lists the directives of a package and of all packages below
// it: go vet gives a package the facts of its direct imports only.
type ignoreFact struct{ Spans []finding.Span }

func (*ignoreFact) AFact() {}

func (f *ignoreFact) GobEncode() ([]byte, error)  { return wire.Seal(f.code) }
func (f *ignoreFact) GobDecode(data []byte) error { return wire.Unseal(data, f.code) }

func (f *ignoreFact) code(c *wire.Codec) {
	wire.Slice(c, &f.Spans, func(c *wire.Codec, s *finding.Span) {
		wire.Text(c, &s.Package)
		wire.Text(c, &s.File)
		wire.Int(c, &s.First)
		wire.Int(c, &s.Last)
		wire.Text(c, &s.Check)
	})
}

func (f *ignoreFact) String() string { return fmt.Sprintf("ignores(%d)", len(f.Spans)) }

func run(pass *analysis.Pass) (any, error) {
	s := new(silence)
	for _, file := range pass.Files {
		silencers, complaints := parseDirectives(pass.Fset, file)
		if skipped(pass.Fset, file) {
			s.files = append(s.files, wholeFile(file))
		} else {
			s.complaints = append(s.complaints, complaints...)
		}
		s.silencers = append(s.silencers, silencers...)
	}
	for _, d := range s.silencers {
		s.spans = append(s.spans, spanOf(pass, d))
	}
	for _, imported := range pass.Pkg.Imports() {
		var below ignoreFact
		if pass.ImportPackageFact(imported, &below) {
			s.spans = append(s.spans, below.Spans...)
		}
	}
	slices.SortFunc(s.spans, finding.Span.Compare)
	s.spans = slices.Compact(s.spans)
	if len(s.spans) > 0 {
		pass.ExportPackageFact(&ignoreFact{s.spans})
	}
	return s, nil
}

// spanOf returns a silencer in the terms of a [Fault].
func spanOf(pass *analysis.Pass, d silencer) finding.Span {
	first, last := pass.Fset.Position(d.pos), pass.Fset.Position(d.end)
	if file := fileOf(pass, d.pos); d.extent == wholeFile(file) {
		// The first lines of cgo's output precede its //line comment.
		first.Filename = pass.Fset.Position(file.Package).Filename
		first.Line, last.Line = 1, math.MaxInt32
	}
	return finding.Span{Package: pass.Pkg.Path(), File: filepath.Base(first.Filename), First: first.Line, Last: last.Line, Check: d.check}
}
