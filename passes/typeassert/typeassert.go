package typeassert

import (
	_ "embed"
	"fmt"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"github.com/aliasvet/aliasvet/passes/internal/help"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/analysis"
)

//go:embed doc.go
var doc string

// Analyzer reports type assertions that cannot succeed.
var Analyzer = &analysis.Analyzer{
	Name:     "typeassert",
	Doc:      help.Text(doc, "typeassert"),
	Requires: verdict.Requires,
	Run:      run,
}

var all, mayFail bool

func init() {
	Analyzer.Flags.BoolVar(&all, "all", false, "report every assertion or case that can never succeed")
	Analyzer.Flags.BoolVar(&mayFail, "mayfail", false, "report every single-result assertion that is not proven safe")
}

func run(pass *analysis.Pass) (any, error) {
	r := reporter{verdict.NewReporter(pass)}
	for _, a := range r.Panics {
		r.Report(a.Fault, "panics", "type assertion always panics", r.never(a))
	}
	for _, a := range r.NearMisses {
		r.Report(a.Fault, "nearmiss", r.neverSucceeds(a), r.nearMiss(a))
	}
	if all {
		for _, a := range r.Impossible {
			r.Report(a.Fault, "impossible", r.neverSucceeds(a), r.never(a))
		}
	}
	if mayFail {
		for _, a := range r.Unproven {
			r.Report(a.Fault, "mayfail", "type assertion may panic", r.doubt(a))
		}
	}
	return nil, nil
}

type reporter struct{ *verdict.Reporter }

func (r reporter) neverSucceeds(a proof.Assertion) string {
	if constraint.Form(a.Op.Index) == constraint.Search {
		return "search for " + r.Type(a.Want) + " never succeeds"
	}
	if _, isCase := r.Operand(a.Fault); isCase {
		return fmt.Sprintf("case %s never matches", r.Type(a.Want))
	}
	return "type assertion never succeeds"
}

// never says what the operand holds instead.
func (r reporter) never(a proof.Assertion) string {
	if a.Miss.Kind != proof.NoMiss {
		return r.nearMiss(a)
	}
	value, _ := r.Operand(a.Fault)
	if len(a.Held) == 0 {
		return r.Nil(a.Fault, a.Nil, value)
	}
	if a.Want.IsInterface() {
		return fmt.Sprintf("%s holds %s, never a type that implements %s", value, r.held(a.Held...), r.Type(a.Want))
	}
	return fmt.Sprintf("%s holds %s, never %s", value, r.held(a.Held...), r.Type(a.Want))
}

func (r reporter) doubt(a proof.Assertion) string {
	value, _ := r.Operand(a.Fault)
	switch {
	case len(a.Held) > 0 && a.Unknown != "":
		return fmt.Sprintf("%s may hold %s, and is otherwise unknown, as %s", value, r.held(a.Held...), a.Unknown)
	case len(a.Held) > 0:
		return fmt.Sprintf("%s may hold %s", value, r.held(a.Held...))
	case a.Unknown != "":
		return fmt.Sprintf("%s is unknown, as %s", value, a.Unknown)
	}
	return value + " may be nil"
}

func (r reporter) nearMiss(a proof.Assertion) string {
	value, _ := r.Operand(a.Fault)
	held, want := r.held(a.Miss.Held), r.Type(a.Want)
	switch miss := a.Miss; {
	case miss.Kind == proof.JSONType:
		return fmt.Sprintf("encoding/json (called at %s) decodes such values as %s, never %s", miss.Held.Place, r.Type(miss.Held.Type), want)
	case miss.Kind == proof.MethodSet:
		return fmt.Sprintf("%s implements %s, but %s does not", held, r.Type(miss.Inner), want)
	case miss.Kind == proof.Custom:
		return fmt.Sprintf("package %s puts only %s in interfaces, never %s", symtype.Qualifier(a.Want.Deref().Pkg, ""), held, want)
	case miss.Kind == proof.Stray:
		return fmt.Sprintf("only %s is ever put in an interface, never %s", held, want)
	case miss.Kind == proof.WrappedError:
		return fmt.Sprintf("%s holds %s, which only wraps any %s; use errors.As", value, held, want)
	case miss.Kind == proof.FormattedError:
		return fmt.Sprintf("%s holds %s, which keeps only the text of the %s; wrap it with %%w and use errors.As", value, held, r.Type(miss.Inner))
	case miss.Kind == proof.Wrapper && miss.Inner == nil:
		return fmt.Sprintf("%s holds %s, which hides any %s inside it", value, held, want)
	case miss.Kind == proof.Wrapper:
		return fmt.Sprintf("%s holds %s, which hides the %s inside it", value, held, r.Type(miss.Inner))
	case a.Want.IsInterface():
		return fmt.Sprintf("%s holds %s, but only a pointer to that implements %s", value, held, want)
	}
	return fmt.Sprintf("%s holds %s, never %s", value, held, want)
}

// maxTypes is the most types that a message lists.
const maxTypes = 5

// held lists dynamic types and where they come from.
func (r reporter) held(list ...proof.Held) string {
	var items []string
	for _, h := range list {
		item := r.Type(h.Type)
		if h.JSON {
			item = fmt.Sprintf("what encoding/json decodes (at %s)", h.Place)
		} else if h.Place.IsValid() {
			item += fmt.Sprintf(" (stored at %s)", h.Place)
		}
		if !slices.Contains(items, item) {
			items = append(items, item)
		}
	}
	if n := len(items); n > maxTypes {
		items = append(items[:maxTypes-1], fmt.Sprintf("%d more", n-maxTypes+1))
	}
	return verdict.List(items, "or")
}
