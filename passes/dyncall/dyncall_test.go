package dyncall_test

import (
	"testing"

	"github.com/aliasvet/aliasvet/passes/dyncall"
	"github.com/aliasvet/aliasvet/passes/internal/checktest"
)

func TestDefault(t *testing.T) { checktest.Run(t, dyncall.Analyzer, "./default/...") }

func TestOptional(t *testing.T) { checktest.Run(t, dyncall.Analyzer, "./optional", "optional") }

func TestAll(t *testing.T) { checktest.Run(t, dyncall.Analyzer, "./all", "all") }
