package typeassert_test

import (
	"testing"

	"github.com/aliasvet/aliasvet/passes/internal/checktest"
	"github.com/aliasvet/aliasvet/passes/typeassert"
)

func TestDefault(t *testing.T) { checktest.Run(t, typeassert.Analyzer, "./default/...") }

func TestAll(t *testing.T) { checktest.Run(t, typeassert.Analyzer, "./all", "all") }

func TestMayFail(t *testing.T) { checktest.Run(t, typeassert.Analyzer, "./mayfail", "mayfail") }
