package pointer

import (
	"context"
	"errors"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// A Config says what to analyze.
type Config struct {
	// Packages are where the analysis starts: at main in a command, and at every
	// exported name in a library. They must belong to one built program.
	Packages []*ssa.Package
}

// Analyze analyzes a whole program.
func Analyze(ctx context.Context, config Config) (*Result, error) {
	if len(config.Packages) == 0 {
		return nil, errors.New("pointer: no packages to analyze")
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r, err := engine.Analyze(config.Packages[0].Prog, config.Packages, solve.Default, 0)
	return (*Result)(r), err
}
