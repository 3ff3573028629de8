package main

import (
	"os/exec"
	"testing"

	"github.com/aliasvet/aliasvet/internal/scripttest"
	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"aliasvet": main})
}

// TestScripts runs the command as users do. $ALIASVET is its path, for go vet.
func TestScripts(t *testing.T) {
	tool, err := exec.LookPath("aliasvet")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, scripttest.Params(t, "../../testdata/script", "ALIASVET="+tool))
}
