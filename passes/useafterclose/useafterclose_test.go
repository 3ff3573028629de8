package useafterclose_test

import (
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/passes/useafterclose"
	"golang.org/x/tools/go/analysis/analysistest"
)

func Test(t *testing.T) {
	contain.Fatal = true
	analysistest.Run(t, analysistest.TestData(), useafterclose.Analyzer, "./...")
}
