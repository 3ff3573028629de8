package effects_test

import (
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"
	"golang.org/x/tools/go/ssa"
)

// modifies reports the variables that each call in main modifies.
var modifies = &analysis.Analyzer{
	Name:     "modifies",
	Doc:      "report what calls modify",
	Requires: []*analysis.Analyzer{pointsto.Analyzer},
	Run: func(pass *analysis.Pass) (any, error) {
		code := pass.ResultOf[pointsto.Analyzer].(*pointsto.Result)
		for _, instr := range code.Pkg.Func("main").Blocks[0].Instrs {
			if call, ok := instr.(*ssa.Call); ok {
				mod, message := code.Pointer.Effects(call).Mod, "modifies"
				for _, o := range mod.Objects {
					message += " " + o.Value().(*ssa.Alloc).Comment + o.Path()
				}
				if !mod.Complete {
					message += " and perhaps more"
				}
				pass.Reportf(call.Pos(), "%s", message)
			}
		}
		return nil, nil
	},
}

func TestEffectsAcrossPackages(t *testing.T) {
	contain.Fatal = true
	analysistest.Run(t, analysistest.TestData(), modifies, "./app")
}
