package pointsto

import (
	"go/types"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"
	"golang.org/x/tools/go/analysis/passes/inspect"
	"golang.org/x/tools/go/ast/inspector"
)

// A noReturnFact marks a function that never returns.
type noReturnFact struct{}

func (*noReturnFact) AFact() {}

func (*noReturnFact) String() string { return "noReturn" }

// neverReturning returns the functions, declared or called in the package, that
// never return. It runs ctrlflow here instead of requiring it, because a driver
// keeps the results of required passes to the end, and those of ctrlflow and
// inspect are a sixth of the memory that a large package takes.
func neverReturning(pass *analysis.Pass) (map[types.Object]bool, error) {
	funcs := make(map[types.Object]bool)
	inner := *pass
	inner.Analyzer = ctrlflow.Analyzer
	inner.ResultOf = map[*analysis.Analyzer]any{inspect.Analyzer: inspector.New(pass.Files)}
	inner.ExportObjectFact = func(fn types.Object, _ analysis.Fact) {
		funcs[fn] = true
		pass.ExportObjectFact(fn, new(noReturnFact))
	}
	inner.ImportObjectFact = func(fn types.Object, _ analysis.Fact) bool {
		if pass.ImportObjectFact(fn, new(noReturnFact)) {
			funcs[fn] = true
		}
		return funcs[fn]
	}
	_, err := ctrlflow.Analyzer.Run(&inner)
	return funcs, err
}
