package report

import (
	"go/token"

	"github.com/aliasvet/aliasvet/internal/contain"
	"golang.org/x/tools/go/analysis"
)

// Budget tells the user that a budget was spent at pos, so that findings may be
// missing there. It does not fail the run. The text should have the word
// "budget", as in "Serve is over the budget for paths, so it is checked only in
// part". For a whole package, pos is [token.NoPos].
//
// Any pass may call it at any time and from any goroutine, without requiring
// [Analyzer]. Repeats are dropped, and nothing is said of a package that is only
// imported or of a file in which nothing is reported. Code that has no pass calls
// [contain.Tellf].
func Budget(pass *analysis.Pass, pos token.Pos, text string) {
	// Only a driver that listens knows which packages are checked.
	if m := pass.Module; contain.Listener == nil && (m == nil || m.Path == "" || m.Version != "") {
		return
	}
	if file := fileOf(pass, pos); file == nil || !ignoreBudgets && !skipped(pass.Fset, file) {
		contain.Tell(pass.Fset.Position(pos), text)
	}
}
