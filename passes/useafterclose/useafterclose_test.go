package useafterclose_test

import (
	"testing"

	"github.com/aliasvet/aliasvet/passes/internal/checktest"
	"github.com/aliasvet/aliasvet/passes/useafterclose"
)

func Test(t *testing.T) { checktest.Run(t, useafterclose.Analyzer, "./...") }

func TestAnyOrder(t *testing.T) { checktest.Run(t, useafterclose.Analyzer, "./_anyorder", "anyorder") }
