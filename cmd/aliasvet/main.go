// Aliasvet finds bugs in Go programs by means of a pointer analysis.
//
// It runs by itself or under go vet:
//
//	aliasvet ./...
//	go vet -vettool=$(which aliasvet) ./...
package main

import (
	"github.com/aliasvet/aliasvet/passes"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis/multichecker"
)

func main() {
	// The fact pass is listed so that the driver offers its flags.
	multichecker.Main(append(passes.All(), pointsto.Analyzer)...)
}
