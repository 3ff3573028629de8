package unclosed

import (
	"cmp"
	"go/ast"
	"go/types"
	"maps"
	"regexp"
	"slices"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"golang.org/x/tools/go/analysis"
)

// shown selects the functions of which to tell what was inferred.
var shown pattern

func init() {
	Analyzer.Flags.Var(&shown, "inferred", "tell what was inferred, and why, for the functions whose names match `regexp`")
}

// A pattern is a flag that holds a regular expression, or none.
type pattern struct{ *regexp.Regexp }

func (p *pattern) Set(s string) (err error) {
	if p.Regexp = nil; s != "" {
		p.Regexp, err = regexp.Compile(s)
	}
	return err
}

func (p *pattern) String() string {
	if p.Regexp == nil {
		return ""
	}
	return p.Regexp.String()
}

// showInferred reports what was inferred for each function that the flag selects,
// where the package declares it or else first mentions it.
func showInferred(pass *analysis.Pass) {
	if shown.Regexp == nil {
		return
	}
	places := map[*types.Func]*ast.Ident{}
	for _, file := range pass.Files {
		for n := range ast.Preorder(file) {
			if id, ok := n.(*ast.Ident); ok {
				if fn, ok := pass.TypesInfo.ObjectOf(id).(*types.Func); ok && (places[fn.Origin()] == nil || fn.Pos() == id.Pos()) {
					places[fn.Origin()] = id
				}
			}
		}
	}
	res := pass.ResultOf[explore.Analyzer].(*explore.Result)
	for _, fn := range slices.SortedFunc(maps.Keys(places), func(a, b *types.Func) int { return cmp.Compare(places[a].Pos(), places[b].Pos()) }) {
		name := protocol.FuncName(fn)
		if text := res.Describe(fn); text != "" && shown.MatchString(name) {
			report.Report(pass, report.Finding{Severity: report.Note, Diagnostic: analysis.Diagnostic{
				Pos: places[fn].Pos(), End: places[fn].End(), Category: "inferred", Message: name + " " + text,
			}})
		}
	}
}
