// Aliasvet finds bugs in Go programs by means of a pointer analysis.
//
// It runs by itself or under go vet:
//
//	aliasvet ./...
//	go vet -vettool=$(which aliasvet) ./...
//
// Run "aliasvet help" for the checks and flags.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/version"
	"github.com/aliasvet/aliasvet/passes"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/multichecker"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("aliasvet: ")

	// The fact pass is listed so that the driver offers its flags.
	analyzers := append(passes.All(), pointsto.Analyzer)

	switch args := os.Args[1:]; {
	case len(args) == 0:
		usage(os.Stderr, analyzers)
		os.Exit(2)
	case is(args, "help"):
		usage(os.Stdout, analyzers)
	case slices.Equal(args, []string{"help", "hook"}):
		fmt.Print(hookHelp)
	case is(args, "version"), is(args, "-version"), is(args, "--version"), is(args, "-V"):
		fmt.Println(version.Line("aliasvet"))
	case is(args, "-V=full"):
		exit(printToolID())
	case args[0] == "hook":
		exit(hook(args[1:]))
	case strings.HasSuffix(args[len(args)-1], ".cfg"):
		vetUnit(args[:len(args)-1], args[len(args)-1], analyzers)
	default:
		if err := forwardTags(args); err != nil {
			exit(err)
		}
		drive(analyzers, listFlags)
	}
}

func is(args []string, word string) bool { return len(args) == 1 && args[0] == word }

// drive hands the command line to the driver of x/tools, which does not return.
// It calls usage after a bad flag.
func drive(analyzers []*analysis.Analyzer, usage func()) {
	flag.Usage = usage
	multichecker.Main(analyzers...)
}
